; Two bounds are one range.
; passes: simplify-graph,split-variables,reuse-values,dead-code,fold-ranges,simplify-graph,merge-tests
    READ A
    GTE A '0'
    GOTO end
    LTE A '9'
    GOTO end
    WRITE A
end:
;< b1:
;<     A.1: u16 = read
;<     if A.1 in 32768..=47 halt else b2
;< b2:
;<     if A.1 in 58..=32767 halt else b3
;< b3:
;<     write A.1
;<     goto halt
;> b1:
;>     A.1: u16 = read
;>     if A.1 in 48..=57 b3 else halt
;> b2:
;>     if A.1 in 58..=32767 halt else b3
;> b3:
;>     write A.1
;>     goto halt
