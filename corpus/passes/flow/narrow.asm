; A counts to 100 and the sum B is only written: a cell each. C is compared and needs two.
; passes: optimise,narrow
next:
    READ D
    ADD B D
    ADD C D
    ADD A 1
    EQ A 100
    GOTO next
    LT C 1000
    WRITE B
;< b1:
;<     goto b2
;< b2:
;<     D.0: u16 = read
;<     B.1: u16 = B.1 + D.0
;<     C.2: u16 = C.2 + D.0
;<     A.3: u16 = A.3 + 1
;<     if A.3 == 100 b3 else b2
;< b3:
;<     if C.2 in 32768..=999 halt else b4
;< b4:
;<     write B.1
;<     goto halt
;> b1:
;>     goto b2
;> b2:
;>     D.0: u8 = read
;>     B.1: u8 = B.1 + D.0
;>     C.2: u16 = C.2 + D.0
;>     A.3: u8 = A.3 + 1
;>     if A.3 == 100 b3 else b2
;> b3:
;>     if C.2 in 1000..=32767 b4 else halt
;> b4:
;>     write B.1
;>     goto halt
