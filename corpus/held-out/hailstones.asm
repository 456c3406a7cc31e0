; The 3n+1 sequence of each number, without end.
; word: nat
number:
    ADD B 1
    MOV A B
step:
    PRINT A
    NEQ A 1
    GOTO end
    WRITE ", "
    MOV C A
    MOD C 2
    EQ C 0
    GOTO odd
    DIV A 2
    GOTO step
odd:
    MUL A 3
    ADD A 1
    GOTO step
end:
    WRITE '\n'
    GOTO number
