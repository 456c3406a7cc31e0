; Swaps the case of each letter.
; word: u8
next:
    READ A
    NEQ A 0
    GOTO done
    GTE A 'A'
    GOTO emit
    GT A 'Z'
    GOTO lower
    GTE A 'a'
    GOTO emit
    LTE A 'z'
    GOTO emit
    SUB A 32
    GOTO emit
lower:
    ADD A 32
emit:
    WRITE A
    GOTO next
done:
