; The last two tests repeat the first two.
; passes: optimise,remember-tests
; word: u8
    READ A
    READ B
    NEQ A 0
    WRITE 'a'
    NEQ B 0
    WRITE 'b'
    NEQ A 0
    HALT
    NEQ B 0
    HALT
    WRITE '-'
;< b1:
;<     A.0: u8 = read
;<     B.1: u8 = read
;<     if A.0 == 0 b2 else b3
;< b2:
;<     print "a"
;<     goto b3
;< b3:
;<     if B.1 == 0 b4 else b5
;< b4:
;<     print "b"
;<     goto b5
;< b5:
;<     if A.0 == 0 halt else b6
;< b6:
;<     if B.1 == 0 halt else b7
;< b7:
;<     print "-"
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     B.1: u8 = read
;>     t.2: u8 = 1
;>     if A.0 == 0 b8 else b3
;> b2:
;>     print "a"
;>     goto b3
;> b3:
;>     if B.1 == 0 b9 else b5
;> b4:
;>     print "b"
;>     goto b5
;> b5:
;>     if t.2 == 0 halt else b7
;> b6:
;>     if B.1 == 0 halt else b7
;> b7:
;>     print "-"
;>     goto halt
;> b8:
;>     t.2: u8 = 0
;>     goto b2
;> b9:
;>     t.2: u8 = 0
;>     goto b4
