; The parity of the count of odd bytes.
; passes: optimise,flip-bits
; word: u8
next:
    READ A done
    MOD A 2
    ADD B A
    MOD B 2
    GOTO next
done:
    WRITE B
;< b1:
;<     goto b2
;< b2:
;<     A.0: u8 = read
;<     if A.0 == 0 b3 else b4
;< b3:
;<     write B.1
;<     goto halt
;< b4:
;<     t.2: u8, A.3: u8 = A.0 divmod 2
;<     B.4: u8 = B.1 + A.3
;<     t.5: u8, B.1: u8 = B.4 divmod 2
;<     goto b2
;> b1:
;>     goto b2
;> b2:
;>     A.0: u8 = read
;>     if A.0 == 0 b3 else b4
;> b3:
;>     write B.1
;>     goto halt
;> b4:
;>     t.2: u8, A.3: u8 = A.0 divmod 2
;>     B.4: u8 = B.1 + A.3
;>     if A.3 == 0 b6 else b7
;> b5:
;>     goto b2
;> b6:
;>     B.1: u8 = B.1
;>     goto b5
;> b7:
;>     B.1: u8 = 1 - B.1
;>     goto b5
