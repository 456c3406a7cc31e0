; word: nat
; Reads n and prints 2 to the power of n, however large.

    SCAN A
    MOV B 1
double:
    NEQ A 0
    GOTO show
    ADD B B
    SUB A 1
    GOTO double
show:
    PRINT B
    WRITE '\n'
