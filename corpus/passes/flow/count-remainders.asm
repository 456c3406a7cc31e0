; The remainder of a counter is a counter that starts again.
; passes: optimise,count-remainders
; word: u8
next:
    ADD A 1
    MOV B A
    MOD B 3
    NEQ B 0
    WRITE '!'
    EQ A 100
    GOTO next
;< b1:
;<     goto b2
;< b2:
;<     A.0: u8 = A.0 + 1
;<     t.1: u8, B.2: u8 = A.0 divmod 3
;<     if B.2 == 0 b3 else b4
;< b3:
;<     print "!"
;<     goto b4
;< b4:
;<     if A.0 == 100 halt else b2
;> b1:
;>     B.0: u8 = 0
;>     goto b2
;> b2:
;>     A.1: u8 = A.1 + 1
;>     B.0: u8 = B.0 + 1
;>     if B.0 == 3 b3 else b6
;> b3:
;>     B.0: u8 = 0
;>     goto b5
;> b4:
;>     if B.0 == 0 b5 else b6
;> b5:
;>     print "!"
;>     goto b6
;> b6:
;>     if A.1 == 100 halt else b2
