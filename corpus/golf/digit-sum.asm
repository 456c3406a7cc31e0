; Adds up the digits in the input and prints two decimal places.
; word: u8
next:
    READ A
    NEQ A 0
    GOTO print
    GTE A '0'
    GOTO next
    LTE A '9'
    GOTO next
    SUB A '0'
    ADD B A
    GOTO next
print:
    MOV C B
    DIV C 10
    ADD C '0'
    WRITE C
    MOD B 10
    ADD B '0'
    WRITE B
    WRITE '\n'
