; The remainder is still at hand after the quotient has changed.
; passes: simplify-graph,split-variables,reuse-values
    READ A
    MOV B A
    DIV B 16
    LT B 10
    ADD B 7
    WRITE B
    MOD A 16
    WRITE A
;< b1:
;<     t.0: u16 = read
;<     A.1: u16 = t.0
;<     t.2: u16 = A.1
;<     B.3: u16 = t.2
;<     t.4: u16 = B.3
;<     t.5: u16, t.6: u16 = t.4 signed divmod 16
;<     B.7: u16 = t.5
;<     t.8: u16 = B.7
;<     if t.8 in 32768..=9 b3 else b2
;< b2:
;<     t.9: u16 = B.7
;<     t.10: u16 = t.9 + 7
;<     B.7: u16 = t.10
;<     goto b3
;< b3:
;<     t.11: u16 = B.7
;<     write t.11
;<     t.12: u16 = A.1
;<     t.13: u16, t.14: u16 = t.12 signed divmod 16
;<     A.15: u16 = t.14
;<     t.16: u16 = A.15
;<     write t.16
;<     goto halt
;> b1:
;>     A.1: u16 = read
;>     A.0: u16 = A.1
;>     B.2: u16 = A.1
;>     B.3: u16 = A.1
;>     t.4: u16 = A.1
;>     B.7: u16, t.6: u16 = A.1 signed divmod 16
;>     B.5: u16 = B.7
;>     t.8: u16 = B.7
;>     if B.7 in 32768..=9 b3 else b2
;> b2:
;>     t.9: u16 = B.7
;>     B.7: u16 = B.7 + 7
;>     B.10: u16 = B.7
;>     goto b3
;> b3:
;>     t.11: u16 = B.7
;>     write B.7
;>     t.12: u16 = A.1
;>     A.14: u16 = t.6
;>     A.15: u16 = t.6
;>     t.16: u16 = t.6
;>     write t.6
;>     goto halt
