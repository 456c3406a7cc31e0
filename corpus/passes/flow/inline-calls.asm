; A longer body is copied only for a trial compile.
; passes: optimise,inline-calls
; word: u8
    READ A
    CALL show
    READ A
    CALL show
    HALT
show:
    PRINT A
    RET
;< b1:
;<     A.0: u8 = read
;<     caller 3.0.1: u8 = 0
;<     goto b2
;< b2:
;<     write decimal A.0
;<     switch caller 3.0.1 0: b3, 1: halt
;< b3:
;<     A.0: u8 = read
;<     caller 3.0.1: u8 = 1
;<     goto b2
;> b1:
;>     A.0: u8 = read
;>     caller 3.0.1: u8 = 0
;>     write decimal A.0
;>     A.0: u8 = read
;>     caller 3.0.1: u8 = 1
;>     write decimal A.0
;>     goto halt
