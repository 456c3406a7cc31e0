; Both texts start with the same word.
; passes: optimise,share-heads
; word: u8
    READ A
    EQ A 1
    GOTO many
    WRITE "bottle"
    HALT
many:
    WRITE "bottles"
;< b1:
;<     A.0: u8 = read
;<     if A.0 == 1 b2 else b3
;< b2:
;<     print "bottle"
;<     goto halt
;< b3:
;<     print "bottles"
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     print "bottle"
;>     if A.0 == 1 b2 else b3
;> b2:
;>     goto halt
;> b3:
;>     print "s"
;>     goto halt
