; A is only counted and printed, so it is kept in decimal digits.
; passes: optimise,decimal
; word: u16
next:
    ADD A 1
    PRINT A
    EQ A 1000
    GOTO next
;< b1:
;<     goto b2
;< b2:
;<     A.0: u16 = A.0 + 1
;<     write decimal A.0
;<     if A.0 == 1000 halt else b2
;> b1:
;>     row0 = 0
;>     goto b2
;> b2:
;>     row0 += 1
;>     write decimal row0
;>     clear row1
;>     row1 = 1000
;>     t.0: u16 = row0 < row1
;>     if t.0 == 1 b2 else halt
