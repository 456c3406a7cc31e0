; The depth is always known, so there is no stack.
; passes: simplify-graph,split-variables,reuse-values,dead-code,promote-stack
    READ A
    PUSH A
next:
    READ A
    EQ A 0
    GOTO next
    POP A
    WRITE A
;< b1:
;<     A.0: u16 = read
;<     push A.0
;<     goto b2
;< b2:
;<     A.3: u16 = read
;<     if A.3 == 0 b3 else b2
;< b3:
;<     A.6: u16 = pop
;<     write A.6
;<     goto halt
;> b1:
;>     A.0: u16 = read
;>     stack0.9: u16 = A.0
;>     goto b2
;> b2:
;>     A.3: u16 = read
;>     if A.3 == 0 b3 else b2
;> b3:
;>     A.6: u16 = stack0.9
;>     write A.6
;>     goto halt
