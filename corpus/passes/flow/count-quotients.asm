; The division is not made in every round, so the new counters step with the old.
; passes: optimise,count-quotients
; word: u8
next:
    ADD A 1
    READ C
    NEQ C 0
    GOTO skip
    MOV B A
    DIV B 10
    WRITE B
skip:
    EQ A 100
    GOTO next
;< b1:
;<     goto b2
;< b2:
;<     A.0: u8 = A.0 + 1
;<     C.1: u8 = read
;<     if C.1 == 0 b4 else b3
;< b3:
;<     B.2: u8, t.3: u8 = A.0 divmod 10
;<     write B.2
;<     goto b4
;< b4:
;<     if A.0 == 100 halt else b2
;> b1:
;>     t.4: u8 = 0
;>     t.5: u8 = 0
;>     t.6: u8 = 10
;>     goto b7
;> b2:
;>     A.0: u8 = A.0 + 1
;>     t.5: u8 = t.5 + 1
;>     if t.5 == 10 b5 else b6
;> b3:
;>     B.2: u8 = t.4
;>     t.3: u8 = t.5
;>     write B.2
;>     goto b4
;> b4:
;>     if A.0 == 100 halt else b2
;> b5:
;>     t.5: u8 = 0
;>     t.4: u8 = t.4 + 1
;>     goto b6
;> b6:
;>     C.1: u8 = read
;>     if C.1 == 0 b4 else b3
;> b7:
;>     goto b2
