; The pointer stays below 4, so address 9 is a variable and address 1 is not.
    READ A
    MOV 9 A
    MOV 1 A
    MOD A 4
    MOV $A 7
    WRITE 9
    WRITE 1
;= b1:
;=     A.0: u8 = read
;=     [1] = A.0
;=     t.1: u8, A.2: u8 = A.0 divmod 4
;=     [A.2] = 7
;=     write A.0
;=     t.3: u8 = [1]
;=     write t.3
;=     goto halt
