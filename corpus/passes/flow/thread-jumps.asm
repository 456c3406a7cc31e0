; Where B has just been set, its test is decided.
; passes: optimise,thread-jumps
; word: u8
    READ A
    READ B
    NEQ A 0
    MOV B 1
    EQ B 0
    WRITE '!'
;< b1:
;<     A.0: u8 = read
;<     B.1: u8 = read
;<     if A.0 == 0 b2 else b3
;< b2:
;<     B.1: u8 = 1
;<     goto b3
;< b3:
;<     if B.1 == 0 halt else b4
;< b4:
;<     print "!"
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     B.1: u8 = read
;>     if A.0 == 0 b2 else b3
;> b2:
;>     B.1: u8 = 1
;>     goto b4
;> b3:
;>     if B.1 == 0 halt else b4
;> b4:
;>     print "!"
;>     goto halt
