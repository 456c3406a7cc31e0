; The shift leaves room for the bit.
; passes: simplify-graph,split-variables,reuse-values,fold-ranges,dead-code,add-bits
; word: u8
    READ A
    READ B
    MOD B 2
    SHL A 1
    OR A B
    WRITE A
;< b1:
;<     A.0: u8 = read
;<     B.2: u8 = read
;<     t.5: u8, B.6: u8 = B.2 divmod 2
;<     A.9: u8 = A.0 * 2
;<     A.12: u8 = A.9 | B.6
;<     write A.12
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     B.2: u8 = read
;>     t.5: u8, B.6: u8 = B.2 divmod 2
;>     A.9: u8 = A.0 * 2
;>     A.12: u8 = A.9 + B.6
;>     write A.12
;>     goto halt
