; Prints each argument backwards. code.golf ends each with a NUL.
; word: u8
argument:
    PUSH #0
more:
    READ A done
    NEQ A 0
    GOTO back
    PUSH A
    GOTO more
back:
    POP A
    NEQ A 0
    GOTO newline
    WRITE A
    GOTO back
newline:
    WRITE '\n'
    GOTO argument
done:
