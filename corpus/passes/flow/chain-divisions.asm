; A hundredth is a tenth of a tenth.
; passes: optimise,chain-divisions
; word: u8
    READ A
    MOV B A
    DIV B 100
    WRITE B
    DIV A 10
    WRITE A
;< b1:
;<     A.0: u8 = read
;<     B.1: u8, t.2: u8 = A.0 divmod 100
;<     write B.1
;<     A.3: u8, t.4: u8 = A.0 divmod 10
;<     write A.3
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     t.5: u8, t.6: u8 = A.0 divmod 10
;>     B.1: u8, t.2: u8 = t.5 divmod 10
;>     write B.1
;>     A.3: u8, t.4: u8 = A.0 divmod 10
;>     write A.3
;>     goto halt
