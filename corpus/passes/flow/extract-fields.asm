; One bit is a remainder.
; passes: optimise,extract-fields
; word: u8
    READ A
    XOR A 1
    WRITE A
;< b1:
;<     A.0: u8 = read
;<     A.1: u8 = A.0 ^ 1
;<     write A.1
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     t.2: u8, t.4: u8 = A.0 divmod 1
;>     t.4: u8, t.3: u8 = t.2 divmod 2
;>     t.3: u8 = t.3 * 254
;>     t.3: u8 = A.0 + t.3
;>     A.1: u8 = t.3 + 1
;>     write A.1
;>     goto halt
