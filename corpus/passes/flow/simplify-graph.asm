; Jumps to jumps vanish, and so does what nothing reaches.
    READ A
    GOTO one
    WRITE 'x'
two:
    WRITE A
    GOTO end
one:
    GOTO two
end:
;= b1:
;=     A.0: u8 = read
;=     write A.0
;=     goto halt
