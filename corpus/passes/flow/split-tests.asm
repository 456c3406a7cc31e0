; The product cannot wrap, so it is zero just if a factor is.
; passes: simplify-graph,split-variables,reuse-values,dead-code,fold-ranges,dead-code,simplify-graph,split-tests
; word: u8
    READ A
    MOD A 3
    READ B
    MOD B 5
    MUL A B
    EQ A 0
    WRITE '!'
;< b1:
;<     A.0: u8 = read
;<     t.3: u8, A.4: u8 = A.0 divmod 3
;<     B.6: u8 = read
;<     t.9: u8, B.10: u8 = B.6 divmod 5
;<     A.13: u8 = A.4 * B.10
;<     if A.13 == 0 halt else b2
;< b2:
;<     write 33
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     t.3: u8, A.4: u8 = A.0 divmod 3
;>     B.6: u8 = read
;>     t.9: u8, B.10: u8 = B.6 divmod 5
;>     if A.4 == 0 halt else b3
;> b2:
;>     write 33
;>     goto halt
;> b3:
;>     if B.10 == 0 halt else b2
