; Every third sum is seen to be printed.
; passes: optimise,count-branches
; word: u8
next:
    ADD A 4
    MOV B A
    MOD B 6
    NEQ B 0
    WRITE A
    GT A 100
    GOTO next
;< b1:
;<     goto b2
;< b2:
;<     A.0: u8 = A.0 + 4
;<     t.1: u8, B.2: u8 = A.0 divmod 6
;<     if B.2 == 0 b3 else b4
;< b3:
;<     write A.0
;<     goto b4
;< b4:
;<     if A.0 in 101..=255 halt else b2
;> b1:
;>     t.3: u8 = 3
;>     t.4: u8 = 26
;>     goto b6
;> b2:
;>     A.0: u8 = A.0 + 4
;>     t.1: u8, B.2: u8 = A.0 divmod 6
;>     t.3: u8 = t.3 + 255
;>     if t.3 == 0 b5 else b4
;> b3:
;>     write A.0
;>     goto b4
;> b4:
;>     t.4: u8 = t.4 + 255
;>     if t.4 == 0 halt else b2
;> b5:
;>     t.3: u8 = 3
;>     goto b3
;> b6:
;>     goto b2
