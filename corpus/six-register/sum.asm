; Adds up the decimal numbers in the input: decimal input and output in their plainest form.
; A is the byte just read, B the number so far, C the sum.

next:
    READ A
    GTE A '0'           ; a comparison that holds skips one instruction
    GOTO separator
    LTE A '9'
    GOTO separator
    SUB A '0'
    MUL B 10
    ADD B A
    GOTO next
separator:
    ADD C B
    MOV B 0
    EQ A 0              ; 0 is the end of input
    GOTO next

; The digits come out last first, so they wait on the stack, above the newline.
    PUSH '\n'
split:
    MOV A C
    MOD A 10
    ADD A '0'
    PUSH A
    DIV C 10
    EQ C 0
    GOTO split
print:
    POP A
    WRITE A
    EQ A '\n'
    GOTO print
