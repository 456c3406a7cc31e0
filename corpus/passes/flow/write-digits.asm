; A has one place.
; passes: optimise,write-digits
; word: u8
    READ A
    MOD A 10
    PRINT A
;< b1:
;<     A.0: u8 = read
;<     t.1: u8, A.2: u8 = A.0 divmod 10
;<     write decimal A.2
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     t.1: u8, A.2: u8 = A.0 divmod 10
;>     t.3: u8 = A.2 + 48
;>     write t.3
;>     goto halt
