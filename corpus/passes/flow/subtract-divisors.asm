; The sum is below twice the divisor.
; passes: optimise,subtract-divisors
; word: u8
    READ A
    MOD A 26
    ADD A 13
    MOD A 26
    WRITE A
;< b1:
;<     A.0: u8 = read
;<     t.1: u8, A.2: u8 = A.0 divmod 26
;<     A.3: u8 = A.2 + 13
;<     t.4: u8, A.5: u8 = A.3 divmod 26
;<     write A.5
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     t.1: u8, A.2: u8 = A.0 divmod 26
;>     A.3: u8 = A.2 + 13
;>     A.5: u8 = A.3
;>     t.4: u8 = 0
;>     if A.5 in 26..=38 b2 else b3
;> b2:
;>     A.5: u8 = A.5 + 230
;>     t.4: u8 = 1
;>     goto b3
;> b3:
;>     write A.5
;>     goto halt
