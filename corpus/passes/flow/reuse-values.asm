; One division gives both results, even across a branch.
    READ A
    MOV B A
    DIV B 10
    EQ B 0
    WRITE B
    MOD A 10
    WRITE A
;= b1:
;=     A.0: u8 = read
;=     B.1: u8, t.2: u8 = A.0 divmod 10
;=     if B.1 == 0 b3 else b2
;= b2:
;=     write B.1
;=     goto b3
;= b3:
;=     write t.2
;=     goto halt
