; A longer body is copied only for a trial compile.
; passes: optimise,inline-calls
; word: u8
    READ A
    CALL show
    READ A
    CALL show
    HALT
show:
    PRINT A
    RET
