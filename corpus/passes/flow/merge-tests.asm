; Two bounds are one range.
    READ A
    GTE A '0'
    GOTO end
    LTE A '9'
    GOTO end
    WRITE A
end:
;= b1:
;=     A.0: u8 = read
;=     if A.0 in 48..=57 b2 else halt
;= b2:
;=     write A.0
;=     goto halt
