; The return addresses 4 and 7 become 0 and 1.
; passes: simplify-graph,split-variables,reuse-values,dead-code,renumber-selectors
; word: u8
    READ A
    MOV F first
    GOTO show
first:
    READ A
    MOV F second
    GOTO show
second:
    HALT
show:
    PRINT A
    JMP F
