; A calculator in reverse Polish notation, on signed 16-bit words: `2 3 4 * +` is 14.
; It knows + - * / and %, and prints the top of the stack at the end of each line.

next:
    READ A
token:
    NEQ A 0
    GOTO done
    LT A '0'
    GOTO number
    NEQ A '\n'
    GOTO print
    GT A ' '
    GOTO next

    POP C
    POP B
    NEQ A '+'
    ADD B C
    NEQ A '-'
    SUB B C
    NEQ A '*'
    MUL B C
    NEQ A '/'
    DIV B C
    NEQ A '%'
    MOD B C
    PUSH B
    GOTO next

number:
    MOV B 0
more:
    MUL B 10
    ADD B A
    SUB B '0'
    READ A
    LT A '0'
    GOTO more
    PUSH B
    GOTO token

print:
    POP B
    GTE B 0
    WRITE '-'
    PUSH '\n'
split:
    MOV C B
    MOD C 10
    ABS C               ; digit by digit, because -32768 has no absolute value
    ADD C '0'
    PUSH C
    DIV B 10
    EQ B 0
    GOTO split
digit:
    POP C
    WRITE C
    EQ C '\n'
    GOTO digit
    GOTO next
done:
