; B is seen to fit a byte, which no analysis of ranges shows.
; passes: optimise,mask-variables
; word: u16
next:
    ADD B 2
    ADD A B
    PRINT B
    GT A 1000
    GOTO next
;< b1:
;<     goto b2
;< b2:
;<     B.0: u16 = B.0 + 2
;<     A.1: u16 = A.1 + B.0
;<     write decimal B.0
;<     if A.1 in 1001..=65535 halt else b2
;> b1:
;>     goto b2
;> b2:
;>     B.0: u16 = B.0 + 2
;>     B.0: u16 = B.0 & 255
;>     A.1: u16 = A.1 + B.0
;>     write decimal B.0
;>     if A.1 in 1001..=65535 halt else b2
