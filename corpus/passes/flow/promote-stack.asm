; The depth is always known, so there is no stack.
    READ A
    PUSH A
next:
    READ A
    EQ A 0
    GOTO next
    POP A
    WRITE A
;= b1:
;=     stack0.0: u8 = read
;=     goto b2
;= b2:
;=     A.1: u8 = read
;=     if A.1 == 0 b3 else b2
;= b3:
;=     write stack0.0
;=     goto halt
