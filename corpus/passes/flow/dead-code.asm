; B only feeds itself, and nothing reads the memory.
; passes: simplify-graph,split-variables,reuse-values,dead-code
next:
    READ A
    ADD B A
    MOV $B A
    WRITE A
    EQ A 0
    GOTO next
;< b1:
;<     goto b2
;< b2:
;<     A.0: u16 = read
;<     A.1: u16 = A.0
;<     t.3: u16 = B.2
;<     B.2: u16 = B.2 + A.0
;<     B.4: u16 = B.2
;<     t.5: u16 = A.0
;<     [B.2] = A.0
;<     t.6: u16 = A.0
;<     write A.0
;<     t.7: u16 = A.0
;<     if A.0 == 0 halt else b2
;> b1:
;>     goto b2
;> b2:
;>     A.0: u16 = read
;>     B.2: u16 = B.2 + A.0
;>     write A.0
;>     if A.0 == 0 halt else b2
