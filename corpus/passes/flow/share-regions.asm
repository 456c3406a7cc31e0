; Both numbers are printed by one piece of code.
; passes: optimise,share-regions
; word: u8
    READ A
    READ B
    PRINT A
    WRITE ' '
    PRINT B
;< b1:
;<     A.0: u8 = read
;<     B.1: u8 = read
;<     write decimal A.0
;<     print " "
;<     write decimal B.1
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     B.1: u8 = read
;>     t.3: u8 = A.0
;>     t.2: u8 = 1
;>     goto b2
;> b2:
;>     write decimal t.3
;>     if t.2 == 0 halt else b3
;> b3:
;>     print " "
;>     t.3: u8 = B.1
;>     B.1: u8 = 0
;>     t.2: u8 = 0
;>     goto b2
