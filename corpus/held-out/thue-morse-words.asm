; Each line is the one before and its complement, without end.
; word: nat
    MOV E 1
line:
    MOV A 0
show:
    MOV C $A
    ADD C '0'
    WRITE C
    ADD A 1
    EQ A E
    GOTO show
    WRITE '\n'
    MOV B 0
append:
    MOV C 1
    SUB C $B
    MOV $E C
    ADD E 1
    ADD B 1
    EQ B A
    GOTO append
    GOTO line
