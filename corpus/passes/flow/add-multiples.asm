; One loop multiplies and adds.
; passes: optimise,narrow,add-multiples
; word: u8
    READ A
    READ B
    MUL A 10
    ADD A B
    WRITE A
;< b1:
;<     A.0: u8 = read
;<     B.1: u8 = read
;<     A.2: u8 = A.0 * 10
;<     A.3: u8 = A.2 + B.1
;<     write A.3
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     B.1: u8 = read
;>     A.3: u8 = B.1 + A.0 * 10
;>     write A.3
;>     goto halt
