; Shifts lower-case letters by the digit that comes first.
; word: u8
    READ B
    SUB B '0'
next:
    READ A
    NEQ A 0
    GOTO done
    GTE A 'a'
    GOTO emit
    LTE A 'z'
    GOTO emit
    SUB A 'a'
    ADD A B
    MOD A 26
    ADD A 'a'
emit:
    WRITE A
    GOTO next
done:
