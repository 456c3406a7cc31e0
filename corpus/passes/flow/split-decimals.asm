; A has at most two places.
; passes: optimise,split-decimals
; word: u8
    READ A
    MOD A 100
    PRINT A
;< b1:
;<     A.0: u8 = read
;<     t.1: u8, A.2: u8 = A.0 divmod 100
;<     write decimal A.2
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     t.1: u8, A.2: u8 = A.0 divmod 100
;>     t.3: u8, t.4: u8 = A.2 divmod 10
;>     if t.3 in 1..=255 b2 else b3
;> b2:
;>     t.5: u8 = t.3 + 48
;>     write t.5
;>     goto b3
;> b3:
;>     t.6: u8 = t.4 + 48
;>     write t.6
;>     goto halt
