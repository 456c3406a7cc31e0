; A byte is never negative, so the sign tests of the division go, and so does the last test.
    READ A
    MOD A 10
    LT A 10
    WRITE '!'
    WRITE A
;= b1:
;=     A.0: u8 = read
;=     t.1: u8, A.2: u8 = A.0 divmod 10
;=     write A.2
;=     goto halt
