; The powers of two, without end.
; word: nat
    MOV A 1
next:
    PRINT A
    WRITE '\n'
    ADD A A
    GOTO next
