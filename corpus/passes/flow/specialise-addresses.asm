; No address depends on the input, so the loop is unrolled.
; passes: optimise,specialise-addresses
; word: u8
take:
    READ A
    MOV $E A
    ADD E 1
    EQ E 2
    GOTO take
    WRITE $1
;< b1:
;<     goto b2
;< b2:
;<     A.0: u8 = read
;<     [E.1] = A.0
;<     E.1: u8 = E.1 + 1
;<     if E.1 == 2 b3 else b2
;< b3:
;<     t.2: u8 = [1]
;<     write t.2
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     [0] = A.0
;>     A.0: u8 = read
;>     [1] = A.0
;>     t.2: u8 = [1]
;>     write t.2
;>     goto halt
