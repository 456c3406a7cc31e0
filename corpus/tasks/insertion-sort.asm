; Sorts the input's bytes by inserting each in its place.
; word: nat
take:
    READ A show
    MOV B E
shift:
    NEQ B 0
    GOTO put
    MOV C B
    SUB C 1
    MOV D $C
    GT D A
    GOTO put
    MOV $B D
    MOV B C
    GOTO shift
put:
    MOV $B A
    ADD E 1
    GOTO take
show:
    LT F E
    HALT
    WRITE $F
    ADD F 1
    GOTO show
