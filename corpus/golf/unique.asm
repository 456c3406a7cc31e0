; Prints each byte the first time it comes.
; word: u8
next:
    READ A
    NEQ A 0
    GOTO done
    EQ $A 0
    GOTO next
    MOV $A 1
    WRITE A
    GOTO next
done:
