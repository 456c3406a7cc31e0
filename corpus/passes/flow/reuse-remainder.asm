; The remainder is still at hand after the quotient has changed.
    READ A
    MOV B A
    DIV B 16
    LT B 10
    ADD B 7
    WRITE B
    MOD A 16
    WRITE A
;= b1:
;=     A.0: u8 = read
;=     B.1: u8, t.2: u8 = A.0 divmod 16
;=     if B.1 in 10..=15 b2 else b3
;= b2:
;=     B.1: u8 = B.1 + 7
;=     goto b3
;= b3:
;=     write B.1
;=     write t.2
;=     goto halt
