; B rises to A, so their difference falls to zero.
; passes: optimise,count-down
; word: u8
    READ A
next:
    LT B A
    HALT
    WRITE '*'
    ADD B 1
    GOTO next
;< b1:
;<     A.0: u8 = read
;<     goto b2
;< b2:
;<     if B.1 < A.0 b3 else halt
;< b3:
;<     print "*"
;<     B.1: u8 = B.1 + 1
;<     goto b2
;> b1:
;>     A.0: u8 = read
;>     t.2: u8 = A.0 - B.1
;>     goto b2
;> b2:
;>     if t.2 == 0 halt else b3
;> b3:
;>     print "*"
;>     B.1: u8 = B.1 + 1
;>     t.2: u8 = t.2 + 255
;>     goto b2
