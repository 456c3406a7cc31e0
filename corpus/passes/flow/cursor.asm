; The address only steps by one, so it becomes the position of the head.
; passes: optimise,cursor
; word: u8
next:
    READ B
    MOV $A B
    ADD A 1
    EQ A 20
    GOTO next
back:
    SUB A 1
    WRITE $A
    EQ A 0
    GOTO back
;< b1:
;<     goto b2
;< b2:
;<     B.0: u8 = read
;<     [A.1] = B.0
;<     A.1: u8 = A.1 + 1
;<     if A.1 == 20 b3 else b2
;< b3:
;<     A.1: u8 = A.1 + 255
;<     t.2: u8 = [A.1]
;<     write t.2
;<     if A.1 == 0 halt else b3
;> b1:
;>     goto b2
;> b2:
;>     t.0: u8 = already zero
;>     t.1: u8 = read
;>     A.2: u8 = A.2 + 1
;>     if A.2 == 20 b3 else b5
;> b3:
;>     A.2: u8 = A.2 + 255
;>     write t.1
;>     if A.2 == 0 halt else b4
;> b4:
;>     t.1: u8 = advance -1 from t.1
;>     goto b3
;> b5:
;>     t.3: u8 = advance 1 from t.1
;>     goto b2
