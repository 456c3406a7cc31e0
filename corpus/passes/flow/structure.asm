; The read moves to the ends of the loop, and the short range becomes two tests.
; passes: optimise,narrow,structure
; word: u8
next:
    READ A done
    NEQ A 9
    GOTO next
    EQ A 10
    WRITE A
    GOTO next
done:
;< b1:
;<     goto b2
;< b2:
;<     A.0: u8 = read
;<     if A.0 == 0 halt else b3
;< b3:
;<     A.1: u8 = A.0
;<     if A.1 in 9..=10 b2 else b4
;< b4:
;<     write A.1
;<     goto b2
;> b1:
;>     goto b6
;> b2:
;>     if A.0 == 0 halt else b3
;> b3:
;>     A.1: u8 = A.0
;>     if A.1 == 9 b7 else b5
;> b4:
;>     write A.1
;>     goto b7
;> b5:
;>     if A.1 == 10 b7 else b4
;> b6:
;>     A.0: u8 = read
;>     goto b2
;> b7:
;>     A.0: u8 = read
;>     goto b2
