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
;=     t.0: u8 = read
;=     write t.0
;=     goto halt
