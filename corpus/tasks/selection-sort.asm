; Prints the input's bytes in order, by bringing the least of the rest to the front each time.
; word: nat
take:
    READ A pass
    MOV $E A
    ADD E 1
    GOTO take
pass:
    LT F E
    HALT
    MOV C $F
    ADD F 1
    MOV A F
look:
    LT A E
    GOTO found
    MOV D $A
    LT D C
    GOTO next
    MOV $A C
    MOV C D
next:
    ADD A 1
    GOTO look
found:
    WRITE C
    GOTO pass
