; Three rounds are shorter written out.
; passes: optimise,unroll-loops
; word: u8
next:
    WRITE '*'
    ADD A 1
    EQ A 3
    GOTO next
;< b1:
;<     goto b2
;< b2:
;<     print "*"
;<     A.0: u8 = A.0 + 1
;<     if A.0 == 3 halt else b2
;> b1:
;>     goto b2
;> b2:
;>     print "*"
;>     A.0: u8 = A.0 + 1
;>     print "*"
;>     A.0: u8 = A.0 + 1
;>     print "*"
;>     A.0: u8 = A.0 + 1
;>     goto halt
