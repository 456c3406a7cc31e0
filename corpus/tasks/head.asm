; The first ten lines.
; word: u8
next:
    READ A done
    WRITE A
    EQ A '\n'
    GOTO next
    ADD B 1
    EQ B 10
    GOTO next
done:
