; The first number is printed before the loop.
; passes: optimise,unpeel-loops
; word: u8
    WRITE "1 "
    MOV A 1
next:
    MUL A 3
    PRINT A
    WRITE ' '
    GOTO next
;< b1:
;<     print "1 "
;<     A.0: u8 = 1
;<     goto b2
;< b2:
;<     A.0: u8 = A.0 * 3
;<     write decimal A.0
;<     print " "
;<     goto b2
;> b1:
;>     A.0: u8 = 1
;>     goto b2
;> b2:
;>     write decimal A.0
;>     print " "
;>     A.0: u8 = A.0 * 3
;>     goto b2
