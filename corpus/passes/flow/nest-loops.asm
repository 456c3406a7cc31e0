; 1000 is 4 times 250, and each of those fits a cell.
; passes: optimise,nest-loops
next:
    WRITE '*'
    ADD A 1
    EQ A 1000
    GOTO next
;< b1:
;<     goto b2
;< b2:
;<     print "*"
;<     A.0: u16 = A.0 + 1
;<     if A.0 == 1000 halt else b2
;> b1:
;>     t.1: u16 = 4
;>     goto b3
;> b2:
;>     print "*"
;>     A.0: u16 = A.0 + 1
;>     t.2: u16 = t.2 + 65535
;>     if t.2 == 0 b4 else b2
;> b3:
;>     t.2: u16 = 250
;>     goto b2
;> b4:
;>     t.1: u16 = t.1 + 65535
;>     if t.1 == 0 halt else b3
