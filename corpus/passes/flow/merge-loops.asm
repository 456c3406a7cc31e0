; The outer loop only sets up the inner one.
; passes: optimise,merge-loops
; word: u8
line:
    MOV B 8
next:
    READ A done
    WRITE A
    SUB B 1
    EQ B 0
    GOTO next
    WRITE '\n'
    GOTO line
done:
;< b1:
;<     goto b2
;< b2:
;<     B.0: u8 = 8
;<     goto b3
;< b3:
;<     A.1: u8 = read
;<     if A.1 == 0 halt else b4
;< b4:
;<     write A.1
;<     B.0: u8 = B.0 + 255
;<     if B.0 == 0 b5 else b3
;< b5:
;<     print "\n"
;<     goto b2
;> b1:
;>     goto b2
;> b2:
;>     B.0: u8 = 8
;>     goto b3
;> b3:
;>     A.1: u8 = read
;>     if A.1 == 0 halt else b4
;> b4:
;>     write A.1
;>     B.0: u8 = B.0 + 255
;>     if B.0 == 0 b5 else b3
;> b5:
;>     print "\n"
;>     goto b6
;> b6:
;>     B.0: u8 = 8
;>     goto b3
