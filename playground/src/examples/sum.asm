; Adds up the numbers in the input.
; word: u16
more:
    SCAN A done
    ADD B A
    GOTO more
done:
    WRITE "sum: "
    PRINT B
    WRITE '\n'
