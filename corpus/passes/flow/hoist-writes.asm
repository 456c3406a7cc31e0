; The byte is tested before it is written.
; passes: optimise,hoist-writes
; word: u8
    READ A
    NEQ A 10
    ADD B 7
    WRITE A
    WRITE B
;< b1:
;<     A.0: u8 = read
;<     if A.0 == 10 b2 else b3
;< b2:
;<     B.1: u8 = 7
;<     goto b3
;< b3:
;<     write A.0
;<     write B.1
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     write A.0
;>     if A.0 == 10 b2 else b3
;> b2:
;>     B.1: u8 = 7
;>     goto b3
;> b3:
;>     write B.1
;>     goto halt
