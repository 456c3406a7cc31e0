; The remainder gets its offset as soon as it is made.
; passes: optimise,narrow,hoist-offsets
; word: u8
    READ A
    MOV B A
    DIV B 10
    WRITE B
    MOD A 10
    ADD A '0'
    WRITE A
;< b1:
;<     A.0: u8 = read
;<     B.1: u8, t.2: u8 = A.0 divmod 10
;<     write B.1
;<     A.3: u8 = t.2 + 48
;<     write A.3
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     B.1: u8, t.2: u8 = A.0 divmod 10
;>     A.3: u8 = t.2 + 48
;>     write B.1
;>     write A.3
;>     goto halt
