; A body that is shorter than its calls is copied.
; passes: simplify-graph,split-variables,reuse-values,dead-code,inline-small-calls
; word: u8
    READ A
    CALL show
    READ A
    CALL show
    HALT
show:
    WRITE A
    RET
;< b1:
;<     A.1: u8 = read
;<     caller 3.0.3: u8 = 0
;<     goto b2
;< b2:
;<     write A.1
;<     switch caller 3.0.3 0: b3, 1: halt
;< b3:
;<     A.1: u8 = read
;<     caller 3.0.3: u8 = 1
;<     goto b2
;> b1:
;>     A.1: u8 = read
;>     caller 3.0.3: u8 = 0
;>     write A.1
;>     A.1: u8 = read
;>     caller 3.0.3: u8 = 1
;>     write A.1
;>     goto halt
