; A multiple of 6 is one of 2 and of 3.
; passes: optimise,factor-divisors
; word: u8
    READ A
    MOV B A
    MOD B 6
    NEQ B 0
    GOTO both
    MOV B A
    MOD B 2
    NEQ B 0
    GOTO even
    MOD A 3
    NEQ A 0
    WRITE "third"
    HALT
both:
    WRITE "half, third"
    HALT
even:
    WRITE "half, "
;< b1:
;<     A.0: u8 = read
;<     t.1: u8, B.2: u8 = A.0 divmod 6
;<     if B.2 == 0 b2 else b3
;< b2:
;<     print "half, third"
;<     goto halt
;< b3:
;<     t.3: u8, B.4: u8 = A.0 divmod 2
;<     if B.4 == 0 b4 else b5
;< b4:
;<     print "half, "
;<     goto halt
;< b5:
;<     t.5: u8, A.6: u8 = A.0 divmod 3
;<     if A.6 == 0 b6 else halt
;< b6:
;<     print "third"
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     t.1: u8, t.2: u8 = A.0 divmod 2
;>     if t.2 == 0 b2 else b3
;> b2:
;>     print "half, "
;>     t.8: u8 = t.3
;>     t.9: u8 = t.4
;>     t.7: u8 = 1
;>     goto b4
;> b3:
;>     t.8: u8 = t.5
;>     t.9: u8 = A.6
;>     t.7: u8 = 0
;>     goto b4
;> b4:
;>     t.8: u8, t.9: u8 = A.0 divmod 3
;>     if t.9 == 0 b5 else b6
;> b5:
;>     print "third"
;>     goto b6
;> b6:
;>     if t.7 == 0 b7 else b8
;> b7:
;>     t.5: u8 = t.8
;>     A.6: u8 = t.9
;>     goto halt
;> b8:
;>     t.3: u8 = t.8
;>     t.4: u8 = t.9
;>     goto halt
