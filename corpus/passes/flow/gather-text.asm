; Constant writes join, up to a read.
    WRITE 'o'
    MOV B 'k'
    WRITE B
    READ A
    WRITE '!'
    WRITE A
;= b1:
;=     print "ok"
;=     A.0: u8 = read
;=     print "!"
;=     write A.0
;=     goto halt
