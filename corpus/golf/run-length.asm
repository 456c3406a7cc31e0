; Writes each run as its length and its byte.
; word: u8
    READ A
run:
    NEQ A 0
    GOTO done
    MOV B A
    MOV C '0'
same:
    ADD C 1
    READ A
    NEQ A B
    GOTO same
    WRITE C
    WRITE B
    GOTO run
done:
