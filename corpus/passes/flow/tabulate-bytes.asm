; Letters change their case.
; passes: optimise,tabulate-bytes
; word: u8
    READ A
    MOV B A
    OR B 32
    SUB B 'a'
    GTE B 26
    XOR A 32
    WRITE A
;< b1:
;<     A.0: u8 = read
;<     B.1: u8 = A.0 | 32
;<     B.2: u8 = B.1 + 159
;<     if B.2 in 0..=25 b2 else b3
;< b2:
;<     A.0: u8 = A.0 ^ 32
;<     goto b3
;< b3:
;<     write A.0
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     t.3: u8 = A.0
;>     t.4: u8 = piecewise t.3 with slope 1, +32 from 65, +0 from 91, +224 from 97, +0 from 123
;>     write t.4
;>     goto halt
