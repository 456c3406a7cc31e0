; Multiplies two decimal numbers, read by one subroutine.
; word: u8
    PUSH first
    GOTO number
first:
    MOV C B
    PUSH second
    GOTO number
second:
    MUL B C
    MOV A B
    DIV A 100
    ADD A '0'
    WRITE A
    MOV A B
    DIV A 10
    MOD A 10
    ADD A '0'
    WRITE A
    MOD B 10
    ADD B '0'
    WRITE B
    GOTO done
number:
    MOV B 0
digit:
    READ A
    GTE A '0'
    GOTO return
    SUB A '0'
    MUL B 10
    ADD B A
    GOTO digit
return:
    POP A
    JMP A
done:
