; Both ways end in a write.
; passes: optimise,join-writes
; word: u8
    READ A
    NEQ A 0
    GOTO no
    WRITE 'Y'
    HALT
no:
    WRITE 'N'
;< b1:
;<     A.0: u8 = read
;<     if A.0 == 0 b2 else b3
;< b2:
;<     print "N"
;<     goto halt
;< b3:
;<     print "Y"
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     if A.0 == 0 b2 else b3
;> b2:
;>     t.1: u8 = 78
;>     goto b4
;> b3:
;>     t.1: u8 = 89
;>     goto b4
;> b4:
;>     write t.1
;>     goto halt
