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
;=     t.0: u8 = read
;=     write t.0
;=     if t.0 == 0 halt else b2
