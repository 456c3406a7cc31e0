; Two tests of one variable become a switch.
; passes: optimise,make-switches
; word: u8
    READ A
    NEQ A ')'
    GOTO close
    NEQ A '('
    WRITE '['
    HALT
close:
    WRITE ']'
;< b1:
;<     A.0: u8 = read
;<     if A.0 == 41 b2 else b3
;< b2:
;<     print "]"
;<     goto halt
;< b3:
;<     if A.0 == 40 b4 else halt
;< b4:
;<     print "["
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     switch A.0 40: b4, 41: b2, else halt
;> b2:
;>     print "]"
;>     goto halt
;> b3:
;>     if A.0 == 40 b4 else halt
;> b4:
;>     print "["
;>     goto halt
