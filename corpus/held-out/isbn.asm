; Checks the ten-digit ISBN on each line.
; word: u8
line:
    MOV B 0
    MOV C 0
    MOV D 10
digit:
    READ A done
    SUB A '0'
    LTE A 9
    MOV A 10
    ADD B A
    ADD C B
    MOD C 11
    SUB D 1
    EQ D 0
    GOTO digit
    EQ C 0
    WRITE "IN"
    WRITE "VALID\n"
    READ A done
    GOTO line
done:
