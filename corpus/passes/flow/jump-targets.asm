; The return goes to one of two places, though data shares the stack.
    PUSH one
    GOTO echo
one:
    PUSH two
    GOTO echo
two:
    GOTO end
echo:
    READ A
    PUSH A
    EQ A 0
    WRITE A
    POP A
    WRITE A
    POP B
    JMP B
end:
;= b1:
;=     stack0.0: u8 = 3
;=     goto b2
;= b2:
;=     A.1: u8 = read
;=     if A.1 == 0 b4 else b3
;= b3:
;=     write A.1
;=     goto b4
;= b4:
;=     write A.1
;=     switch stack0.0 3: b5, 5: halt
;= b5:
;=     stack0.0: u8 = 5
;=     goto b2
