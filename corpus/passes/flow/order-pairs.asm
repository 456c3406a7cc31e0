; The branch only picks the larger of two bytes.
; passes: optimise,order-pairs
; word: u8
    READ A
    READ B
    LTE A B
    MOV B A
    WRITE B
;< b1:
;<     A.0: u8 = read
;<     B.1: u8 = read
;<     if B.1 < A.0 b2 else b3
;< b2:
;<     B.1: u8 = A.0
;<     goto b3
;< b3:
;<     write B.1
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     B.1: u8 = read
;>     t.2: u8, t.3: u8 = order B.1 A.0
;>     B.1: u8 = t.3 + 0
;>     goto b3
;> b2:
;>     B.1: u8 = A.0
;>     goto b3
;> b3:
;>     write B.1
;>     goto halt
