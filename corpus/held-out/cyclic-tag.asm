; Runs Bitwise Cyclic Tag. Memory has the program up to D, then the data from F to E.
; word: nat
program:
    READ A
    NEQ A '\n'
    GOTO loaded
    MOV $E A
    ADD E 1
    GOTO program
loaded:
    MOV D E
    MOV F E
data:
    READ A
    NEQ A '\n'
    GOTO round
    MOV $E A
    ADD E 1
    GOTO data
round:
    NEQ F E
    HALT
    MOV C F
show:
    WRITE $C
    ADD C 1
    EQ C E
    GOTO show
    WRITE "\n\n"
    CALL fetch
    EQ A '0'
    GOTO append
    ADD F 1
    GOTO round
append:
    CALL fetch
    EQ $F '1'
    GOTO round
    MOV $E A
    ADD E 1
    GOTO round
fetch:
    MOV A $B
    ADD B 1
    NEQ B D
    MOV B 0
    RET
