; Constant writes join, up to a read.
    WRITE 'o'
    MOV B 'k'
    WRITE B
    READ A
    WRITE '!'
    WRITE A
;= b1:
;=     print "ok"
;=     t.0: u8 = read
;=     print "!"
;=     write t.0
;=     goto halt
