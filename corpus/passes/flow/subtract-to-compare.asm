; The branch swaps two bytes, and does more than that.
; passes: optimise,subtract-to-compare
; word: u8
    READ A
    READ B
    LT B A
    GOTO show
    MOV C A
    MOV A B
    MOV B C
    WRITE '!'
show:
    WRITE A
    WRITE B
;< b1:
;<     A.0: u8 = read
;<     B.1: u8 = read
;<     if B.1 < A.0 b2 else b3
;< b2:
;<     C.2: u8 = A.0
;<     A.0: u8 = B.1
;<     B.1: u8 = C.2
;<     print "!"
;<     goto b3
;< b3:
;<     write A.0
;<     write B.1
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     B.1: u8 = read
;>     t.3: u8, t.4: u8 = excess A.0 B.1
;>     if t.3 == 0 b5 else b4
;> b2:
;>     C.2: u8 = A.0
;>     A.0: u8 = B.1
;>     B.1: u8 = C.2
;>     print "!"
;>     goto b3
;> b3:
;>     write A.0
;>     write B.1
;>     goto halt
;> b4:
;>     t.5: u8 = B.1 + t.3
;>     A.0: u8 = t.5 & 255
;>     B.1: u8 = t.4
;>     goto b2
;> b5:
;>     A.0: u8 = t.4
;>     goto b3
