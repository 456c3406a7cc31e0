; Of the values that A can have, only one is in the range.
; passes: optimise,tighten-tests
; word: u8
    READ A
    MOD A 3
    MUL A 50
    GTE A 20
    HALT
    LT A 70
    HALT
    WRITE A
;< b1:
;<     A.0: u8 = read
;<     t.1: u8, A.2: u8 = A.0 divmod 3
;<     A.3: u8 = A.2 * 50
;<     if A.3 in 20..=69 b2 else halt
;< b2:
;<     write A.3
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     t.1: u8, A.2: u8 = A.0 divmod 3
;>     A.3: u8 = A.2 * 50
;>     if A.3 == 50 b2 else halt
;> b2:
;>     write A.3
;>     goto halt
