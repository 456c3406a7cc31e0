; B only feeds itself, and nothing reads the memory.
next:
    READ A
    ADD B A
    MOV $B A
    WRITE A
    EQ A 0
    GOTO next
;= b1:
;=     goto b2
;= b2:
;=     A.0: u8 = read
;=     write A.0
;=     if A.0 == 0 halt else b2
