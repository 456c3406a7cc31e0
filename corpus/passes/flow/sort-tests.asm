; The constants come in ascending order.
; passes: optimise,sort-tests
; word: u8
    READ A
    NEQ A 'u'
    HALT
    NEQ A 'a'
    HALT
    NEQ A 'e'
    HALT
    WRITE A
;< b1:
;<     A.0: u8 = read
;<     if A.0 == 117 halt else b2
;< b2:
;<     if A.0 == 97 halt else b3
;< b3:
;<     if A.0 == 101 halt else b4
;< b4:
;<     write A.0
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     if A.0 == 97 halt else b2
;> b2:
;>     if A.0 == 101 halt else b3
;> b3:
;>     if A.0 == 117 halt else b4
;> b4:
;>     write A.0
;>     goto halt
