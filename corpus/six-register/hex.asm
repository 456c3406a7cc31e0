; word: u8
; Prints each input byte as two hexadecimal digits, eight bytes to a line.

next:
    READ A
    NEQ A 0
    GOTO done
    MOV B A
    DIV B 16
    MOV D 2
digit:
    LT B 10
    ADD B 39            ; from the character after '9' to 'a'
    ADD B '0'
    WRITE B
    MOV B A
    MOD B 16
    SUB D 1
    EQ D 0
    GOTO digit

    ADD C 1
    MOD C 8
    EQ C 0
    WRITE ' '
    NEQ C 0
    WRITE '\n'
    GOTO next
done:
