; Counts words, up to 255.
; word: u8
next:
    READ A
    NEQ A 0
    GOTO print
    GT A ' '
    GOTO gap
    NEQ C 0
    ADD B 1
    MOV C 1
    GOTO next
gap:
    MOV C 0
    GOTO next
print:
    MOV A B
    MOD A 10
    ADD A '0'
    PUSH A
    ADD D 1
    DIV B 10
    EQ B 0
    GOTO print
digit:
    POP A
    WRITE A
    SUB D 1
    EQ D 0
    GOTO digit
    WRITE '\n'
