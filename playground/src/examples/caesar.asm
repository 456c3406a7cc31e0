; Moves each small letter three places on.
; word: u8
next:
    READ A done     ; to `done` at the end of input
    MOV B A
    SUB B 'a'
    GTE B 26        ; a test that holds skips one instruction
    CALL rotate
    WRITE A
    GOTO next

rotate:
    ADD A 3
    LTE A 'z'
    SUB A 26
    RET
done:
