; The loop is seen to run 32 times.
; passes: optimise,count-exits
; word: u16
next:
    WRITE A
    ADD B 2
    ADD A B
    GT A 1000
    GOTO next
;< b1:
;<     goto b2
;< b2:
;<     write A.0
;<     B.1: u16 = B.1 + 2
;<     A.0: u16 = A.0 + B.1
;<     if A.0 in 1001..=65535 halt else b2
;> b1:
;>     t.2: u16 = 32
;>     goto b3
;> b2:
;>     write A.0
;>     B.1: u16 = B.1 + 2
;>     A.0: u16 = A.0 + B.1
;>     t.2: u16 = t.2 + 65535
;>     if t.2 == 0 halt else b2
;> b3:
;>     goto b2
