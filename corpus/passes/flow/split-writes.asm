; Each way knows the byte that is written after the join.
; passes: optimise,split-writes
; word: u8
    READ A
    MOV B '.'
    EQ A 0
    MOV B '#'
    WRITE B
;< b1:
;<     A.0: u8 = read
;<     B.1: u8 = 46
;<     if A.0 == 0 b3 else b2
;< b2:
;<     B.1: u8 = 35
;<     goto b3
;< b3:
;<     write B.1
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     B.1: u8 = 46
;>     if A.0 == 0 b4 else b2
;> b2:
;>     B.1: u8 = 35
;>     goto b5
;> b3:
;>     goto halt
;> b4:
;>     write 46
;>     goto b3
;> b5:
;>     write 35
;>     goto b3
