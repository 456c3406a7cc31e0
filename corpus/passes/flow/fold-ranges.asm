; A byte is never negative, so the sign tests of the division go, and so does the last test.
; passes: simplify-graph,split-variables,reuse-values,dead-code,fold-ranges
    READ A
    MOD A 10
    LT A 10
    WRITE '!'
    WRITE A
;< b1:
;<     A.0: u16 = read
;<     t.3: u16, A.5: u16 = A.0 signed divmod 10
;<     if A.5 in 32768..=9 b3 else b2
;< b2:
;<     write 33
;<     goto b3
;< b3:
;<     write A.5
;<     goto halt
;> b1:
;>     A.0: u16 = read
;>     t.3: u16, A.5: u16 = A.0 divmod 10
;>     goto b3
;> b2:
;>     write 33
;>     goto b3
;> b3:
;>     write A.5
;>     goto halt
