; Draws a disc of radius 8, with Pythagoras and SQR. A is the row, from -8 to 8.

    MOV A -8
row:
    MOV C A
    MUL C A
    MOV B 64
    SUB B C
    MUL B 4             ; a character is half as wide as it is high
    SQR B
    MOV C -16
column:
    MOV D C
    ABS D
    LTE D B
    WRITE ' '
    GT D B
    WRITE '#'
    ADD C 1
    GT C B
    GOTO column
    WRITE '\n'
    ADD A 1
    GT A 8
    GOTO row
