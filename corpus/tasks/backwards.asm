; Reverses the input, in memory.
; word: nat
take:
    READ A give
    MOV $B A
    ADD B 1
    GOTO take
give:
    GT B 0
    HALT
    SUB B 1
    WRITE $B
    GOTO give
