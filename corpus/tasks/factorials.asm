; The factorials, without end.
; word: nat
    MOV A 1
next:
    PRINT A
    WRITE '\n'
    ADD B 1
    MUL A B
    GOTO next
