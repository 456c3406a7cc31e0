; The first loop leaves its counter 0, and the second goes on from there.
; passes: optimise,rematerialise
; word: u8
    READ A
down:
    WRITE '-'
    SUB A 1
    EQ A 0
    GOTO down
up:
    WRITE A
    ADD A 1
    EQ A 9
    GOTO up
;< b1:
;<     A.0: u8 = read
;<     goto b2
;< b2:
;<     print "-"
;<     A.0: u8 = A.0 + 255
;<     if A.0 == 0 b3 else b2
;< b3:
;<     write A.0
;<     A.0: u8 = A.0 + 1
;<     if A.0 == 9 halt else b3
;> b1:
;>     A.0: u8 = read
;>     goto b2
;> b2:
;>     print "-"
;>     A.0: u8 = A.0 + 255
;>     if A.0 == 0 b4 else b2
;> b3:
;>     write A.0
;>     A.0: u8 = A.0 + 1
;>     if A.0 == 9 halt else b3
;> b4:
;>     A.0: u8 = 0
;>     goto b3
