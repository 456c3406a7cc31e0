; The Thue-Morse sequence, without end: whether each number has an odd count of ones in binary.
; word: nat
number:
    MOV B A
    MOV C 0
bit:
    MOV D B
    MOD D 2
    ADD C D
    MOD C 2
    DIV B 2
    EQ B 0
    GOTO bit
    ADD C '0'
    WRITE C
    ADD A 1
    GOTO number
