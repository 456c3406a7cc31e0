; Prints the largest byte of the input.
; word: u8
next:
    READ A
    NEQ A 0
    GOTO print
    LTE A B
    MOV B A
    GOTO next
print:
    WRITE B
    WRITE '\n'
