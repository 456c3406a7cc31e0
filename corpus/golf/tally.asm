; Prints the printable bytes of its input in order, by counting each in memory.
; word: u8
take:
    READ A
    NEQ A 0
    GOTO counted
    MOV B $A
    ADD B 1
    MOV $A B
    GOTO take
counted:
    MOV A ' '
each:
    MOV B $A
again:
    NEQ B 0
    GOTO onwards
    WRITE A
    SUB B 1
    GOTO again
onwards:
    ADD A 1
    GT A '~'
    GOTO each
