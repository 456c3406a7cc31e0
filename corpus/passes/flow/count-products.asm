; Squares differ by the odd numbers.
; passes: optimise,count-products
; word: u8
next:
    MOV B A
    MUL B A
    WRITE B
    ADD A 1
    EQ A 16
    GOTO next
;< b1:
;<     goto b2
;< b2:
;<     B.1: u8 = A.0 * A.0
;<     write B.1
;<     A.0: u8 = A.0 + 1
;<     if A.0 == 16 halt else b2
;> b1:
;>     t.2: u8 = 0
;>     t.3: u8 = 1
;>     goto b3
;> b2:
;>     B.1: u8 = t.2
;>     write B.1
;>     A.0: u8 = A.0 + 1
;>     t.2: u8 = t.2 + t.3
;>     t.3: u8 = t.3 + 2
;>     if A.0 == 16 halt else b2
;> b3:
;>     goto b2
