; A tree of stars with so many rows, and a trunk.
; word: u8
    SCAN A
row:
    MOV C A
    SUB C B
    CALL indent
    MOV C B
    ADD C B
star:
    WRITE '*'
    NEQ C 0
    GOTO end
    SUB C 1
    GOTO star
end:
    WRITE '\n'
    ADD B 1
    EQ B A
    GOTO row
    MOV C A
    CALL indent
    WRITE "*\n"
    HALT
indent:
    NEQ C 0
    RET
    WRITE ' '
    SUB C 1
    GOTO indent
