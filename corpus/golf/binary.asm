; Prints each byte in binary.
; word: u8
next:
    READ A
    NEQ A 0
    GOTO done
    MOV C 8
split:
    MOV B A
    MOD B 2
    PUSH B
    DIV A 2
    SUB C 1
    EQ C 0
    GOTO split
    MOV C 8
join:
    POP B
    ADD B '0'
    WRITE B
    SUB C 1
    EQ C 0
    GOTO join
    WRITE ' '
    GOTO next
done:
