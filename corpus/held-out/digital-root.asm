; The digital root of a number of any length.
; word: u8
next:
    READ A done
    SUB A '0'
    ADD B A
    LTE B 9
    SUB B 9
    GOTO next
done:
    PRINT B
    WRITE '\n'
