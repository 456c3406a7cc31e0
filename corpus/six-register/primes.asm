; word: u16
; Says of each number in the input whether it is prime.

FIRST_DIVISOR = 2

next:
    SCAN A done
    PRINT A
    CALL divisor
    WRITE " is "
    EQ A B
    WRITE "not "
    WRITE "prime\n"
    GOTO next
done:
    HALT

; Sets B to the least divisor of A, if A is at least 2.
divisor:
    MOV B FIRST_DIVISOR-1
try:
    ADD B 1
    LT B A
    RET
    MOV C A
    MOD C B
    NEQ C 0
    RET
    GOTO try
