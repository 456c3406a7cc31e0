; The loop reads before it starts, and again at its end.
; passes: optimise,coalesce-copies
; word: u8
    READ A end
next:
    EQ A 9
    WRITE A
    READ A end
    GOTO next
end:
;< b1:
;<     A.0: u8 = read
;<     if A.0 == 0 halt else b2
;< b2:
;<     A.1: u8 = A.0
;<     goto b3
;< b3:
;<     if A.1 == 9 b5 else b4
;< b4:
;<     write A.1
;<     goto b5
;< b5:
;<     A.2: u8 = read
;<     if A.2 == 0 halt else b6
;< b6:
;<     A.1: u8 = A.2
;<     goto b3
;> b1:
;>     A.1: u8 = read
;>     if A.1 == 0 halt else b2
;> b2:
;>     goto b3
;> b3:
;>     if A.1 == 9 b5 else b4
;> b4:
;>     write A.1
;>     goto b5
;> b5:
;>     A.1: u8 = read
;>     if A.1 == 0 halt else b6
;> b6:
;>     goto b3
