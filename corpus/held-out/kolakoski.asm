; The sequence of ones and twos that lists its own run lengths, without end.
; word: nat
    WRITE "122"
    MOV $0 2
    MOV E 1
    MOV C 1
run:
    MOV D $A
    ADD A 1
term:
    MOV $E C
    ADD E 1
    PRINT C
    SUB D 1
    EQ D 0
    GOTO term
    MOV D 3
    SUB D C
    MOV C D
    GOTO run
