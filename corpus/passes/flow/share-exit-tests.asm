; Only a newline changes the count, but every way round may test it.
; passes: optimise,share-exit-tests
; word: u8
    MOV B 3
next:
    READ A
    WRITE A
    EQ A '\n'
    GOTO next
    SUB B 1
    EQ B 0
    GOTO next
;< b1:
;<     B.0: u8 = 3
;<     goto b2
;< b2:
;<     A.1: u8 = read
;<     write A.1
;<     if A.1 == 10 b3 else b2
;< b3:
;<     B.0: u8 = B.0 + 255
;<     if B.0 == 0 halt else b2
;> b1:
;>     B.0: u8 = 3
;>     goto b2
;> b2:
;>     A.1: u8 = read
;>     write A.1
;>     if A.1 == 10 b3 else b4
;> b3:
;>     B.0: u8 = B.0 + 255
;>     goto b4
;> b4:
;>     if B.0 == 0 halt else b2
