; Says whether the input reads the same backwards.
; word: u8
take:
    READ A
    NEQ A 0
    GOTO check
    MOV $E A
    ADD E 1
    GOTO take
check:
    LT F E
    GOTO yes
    SUB E 1
    MOV A $F
    MOV B $E
    ADD F 1
    NEQ A B
    GOTO check
    WRITE 'n'
    WRITE 'o'
    GOTO done
yes:
    WRITE 'y'
    WRITE 'e'
    WRITE 's'
done:
    WRITE '\n'
