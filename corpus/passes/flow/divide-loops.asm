; The tens and the units of a byte, by repeated subtraction.
; passes: optimise,divide-loops
; word: u8
    READ A
again:
    GTE A 10
    GOTO done
    SUB A 10
    ADD B 1
    GOTO again
done:
    WRITE B
    WRITE A
;< b1:
;<     A.0: u8 = read
;<     goto b2
;< b2:
;<     if A.0 in 0..=9 b3 else b4
;< b3:
;<     write B.1
;<     write A.0
;<     goto halt
;< b4:
;<     A.0: u8 = A.0 + 246
;<     B.1: u8 = B.1 + 1
;<     goto b2
;> b1:
;>     A.0: u8 = read
;>     goto b2
;> b2:
;>     t.2: u8, A.0: u8 = A.0 divmod 10
;>     B.1: u8 = B.1 + t.2
;>     goto b3
;> b3:
;>     write B.1
;>     write A.0
;>     goto halt
;> b4:
;>     A.0: u8 = A.0 + 246
;>     B.1: u8 = B.1 + 1
;>     goto b2
