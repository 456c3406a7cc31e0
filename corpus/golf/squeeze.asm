; Squeezes runs of spaces.
; word: u8
next:
    MOV B A
    READ A
    NEQ A 0
    GOTO done
    EQ A ' '
    GOTO emit
    NEQ B ' '
    GOTO next
emit:
    WRITE A
    GOTO next
done:
