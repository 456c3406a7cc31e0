; The last walk counts each element down, and never comes back.
; passes: optimise,forget-passed
; word: nat
take:
    READ A show
    MOV $E A
    ADD E 1
    GOTO take
show:
    NEQ E 0
    HALT
    SUB E 1
    MOV A $E
star:
    WRITE '*'
    SUB A 1
    EQ A 0
    GOTO star
    GOTO show
;< b1:
;<     goto b2
;< b2:
;<     A.0: u8 = read
;<     if A.0 == 0 b3 else b8
;< b3:
;<     A.1: u8 = advance -1 from 0
;<     goto b4
;< b4:
;<     if A.1 == 0 halt else b5
;< b5:
;<     A.2: u8 = A.1
;<     goto b6
;< b6:
;<     print "*"
;<     A.2: u8 = A.2 + 255
;<     if A.2 == 0 b7 else b6
;< b7:
;<     A.1: u8 = advance -1 from A.1
;<     goto b4
;< b8:
;<     t.3: u8 = already zero
;<     t.4: u8 = advance 1 from A.0
;<     goto b2
;> b1:
;>     goto b2
;> b2:
;>     A.0: u8 = read
;>     if A.0 == 0 b3 else b8
;> b3:
;>     A.1: u8 = advance -1 from 0
;>     goto b4
;> b4:
;>     if A.1 == 0 halt else b5
;> b5:
;>     A.2: u8 = A.1
;>     goto b6
;> b6:
;>     print "*"
;>     A.2: u8 = A.2 + 255
;>     if A.2 == 0 b7 else b6
;> b7:
;>     A.1: u8 = advance -1 from 0
;>     goto b4
;> b8:
;>     t.3: u8 = already zero
;>     t.4: u8 = advance 1 from A.0
;>     goto b2
