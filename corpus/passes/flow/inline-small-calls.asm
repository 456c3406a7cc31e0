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
