; Jumps to jumps vanish, and so does what nothing reaches.
; passes: lift,simplify-graph
    READ A
    GOTO one
    WRITE 'x'
two:
    WRITE A
    GOTO end
one:
    GOTO two
end:
;< b1:
;<     goto b2
;< b2:
;<     t.0: u16 = read
;<     A.1: u16 = t.0
;<     goto b5
;< b3:
;<     t.0: u16 = 120
;<     write t.0
;<     goto b4
;< b4:
;<     t.0: u16 = A.1
;<     write t.0
;<     goto halt
;< b5:
;<     goto b4
;> b1:
;>     t.0: u16 = read
;>     A.1: u16 = t.0
;>     t.0: u16 = A.1
;>     write t.0
;>     goto halt
