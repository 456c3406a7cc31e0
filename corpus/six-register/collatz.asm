; The path from 27 down to 1: halve an even number, and triple an odd one and add 1.

    MOV C 27
next:
    MOV A C
    PUSH '\n'
split:
    MOV B A
    MOD B 10
    ADD B '0'
    PUSH B
    DIV A 10
    EQ A 0
    GOTO split
digit:
    POP B
    WRITE B
    EQ B '\n'
    GOTO digit

    NEQ C 1
    GOTO done
    MOV A C
    MOD A 2
    EQ A 0
    GOTO odd
    DIV C 2
    GOTO next
odd:
    MUL C 3
    ADD C 1
    GOTO next
done:
