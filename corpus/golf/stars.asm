; Draws a triangle as high as the digit it reads.
; word: u8
    READ A
    SUB A '0'
row:
    NEQ B A
    GOTO done
    ADD B 1
    MOV C B
star:
    WRITE '*'
    SUB C 1
    EQ C 0
    GOTO star
    WRITE '\n'
    GOTO row
done:
