; Both operands are 0 or 1.
; passes: simplify-graph,split-variables,reuse-values,dead-code,branch-on-bits
; word: u8
    READ A
    MOD A 2
    READ B
    MOD B 2
    XOR A B
    WRITE A
;< b1:
;<     A.0: u8 = read
;<     t.3: u8, A.4: u8 = A.0 divmod 2
;<     B.6: u8 = read
;<     t.9: u8, B.10: u8 = B.6 divmod 2
;<     A.13: u8 = A.4 ^ B.10
;<     write A.13
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     t.3: u8, A.4: u8 = A.0 divmod 2
;>     B.6: u8 = read
;>     t.9: u8, B.10: u8 = B.6 divmod 2
;>     if A.4 == B.10 b3 else b4
;> b2:
;>     write A.13
;>     goto halt
;> b3:
;>     A.13: u8 = 0
;>     goto b2
;> b4:
;>     A.13: u8 = 1
;>     goto b2
