; One division gives both results, even across a branch.
; passes: simplify-graph,split-variables,reuse-values
    READ A
    MOV B A
    DIV B 10
    EQ B 0
    WRITE B
    MOD A 10
    WRITE A
;< b1:
;<     t.0: u16 = read
;<     A.1: u16 = t.0
;<     t.2: u16 = A.1
;<     B.3: u16 = t.2
;<     t.4: u16 = B.3
;<     t.5: u16, t.6: u16 = t.4 signed divmod 10
;<     B.7: u16 = t.5
;<     t.8: u16 = B.7
;<     if t.8 == 0 b3 else b2
;< b2:
;<     t.9: u16 = B.7
;<     write t.9
;<     goto b3
;< b3:
;<     t.10: u16 = A.1
;<     t.11: u16, t.12: u16 = t.10 signed divmod 10
;<     A.13: u16 = t.12
;<     t.14: u16 = A.13
;<     write t.14
;<     goto halt
;> b1:
;>     A.1: u16 = read
;>     A.0: u16 = A.1
;>     B.2: u16 = A.1
;>     B.3: u16 = A.1
;>     t.4: u16 = A.1
;>     B.7: u16, t.6: u16 = A.1 signed divmod 10
;>     B.5: u16 = B.7
;>     t.8: u16 = B.7
;>     if B.7 == 0 b3 else b2
;> b2:
;>     t.9: u16 = B.7
;>     write B.7
;>     goto b3
;> b3:
;>     t.10: u16 = A.1
;>     t.11: u16 = B.7
;>     A.12: u16 = t.6
;>     A.13: u16 = t.6
;>     t.14: u16 = t.6
;>     write t.6
;>     goto halt
