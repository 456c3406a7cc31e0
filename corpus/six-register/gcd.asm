; word: u16
; Reads two numbers and prints their greatest common divisor, by Euclid's algorithm.

    PUSH first
    GOTO read
first:
    MOV C A
    PUSH euclid
    GOTO read

euclid:
    NEQ C 0
    GOTO print
    MOD A C
    MOV B A
    MOV A C
    MOV C B
    GOTO euclid

; Reads digits into A, and one byte more. Returns to the address on the stack.
read:
    MOV A 0
more:
    READ B
    SUB B '0'
    LTE B 9             ; the word is unsigned, so a byte below '0' is large by now
    GOTO return
    MUL A 10
    ADD A B
    GOTO more
return:
    POP B
    JMP B

print:
    PUSH '\n'
split:
    MOV B A
    MOD B 10
    ADD B '0'
    PUSH B
    DIV A 10
    EQ A 0
    GOTO split
digit:
    POP B
    WRITE B
    EQ B '\n'
    GOTO digit
