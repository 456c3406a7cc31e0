; The dividend may be negative.
; passes: optimise,expand-signed
    READ A
    SUB A 100
    DIV A 7
    WRITE A
;< b1:
;<     A.0: u16 = read
;<     A.1: u16 = A.0 + 65436
;<     A.2: u16, t.3: u16 = A.1 signed divmod 7
;<     write A.2
;<     goto halt
;> b1:
;>     A.0: u16 = read
;>     t.1: u16 = A.0 + 65436
;>     t.2: u16 = 0
;>     if t.1 in 32768..=65535 b2 else b3
;> b2:
;>     t.1: u16 = 0 - t.1
;>     t.2: u16 = 1
;>     goto b3
;> b3:
;>     A.3: u16, t.4: u16 = t.1 divmod 7
;>     if t.2 == 1 b4 else b5
;> b4:
;>     A.3: u16 = 0 - A.3
;>     goto b5
;> b5:
;>     write A.3
;>     goto halt
