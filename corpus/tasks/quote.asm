; Writes brainfuck that prints the input.
; word: u8
next:
    READ A done
    MOV B A
up:
    WRITE '+'
    SUB B 1
    EQ B 0
    GOTO up
    WRITE '.'
down:
    WRITE '-'
    SUB A 1
    EQ A 0
    GOTO down
    GOTO next
done:
