; The return goes to one of two places, though data shares the stack.
; passes: lift,optimise
    PUSH one
    GOTO echo
one:
    PUSH two
    GOTO echo
two:
    GOTO end
echo:
    READ A
    PUSH A
    EQ A 0
    WRITE A
    POP A
    WRITE A
    POP B
    JMP B
end:
;< b1:
;<     goto b2
;< b2:
;<     t.0: u16 = 3
;<     t.3: u16 = t.0
;<     goto b3
;< b3:
;<     goto b7
;< b4:
;<     t.0: u16 = 5
;<     t.3: u16 = t.0
;<     goto b5
;< b5:
;<     goto b7
;< b6:
;<     goto halt
;< b7:
;<     t.0: u16 = read
;<     A.1: u16 = t.0
;<     goto b8
;< b8:
;<     t.0: u16 = A.1
;<     t.4: u16 = t.0
;<     goto b9
;< b9:
;<     t.0: u16 = A.1
;<     if t.0 == 0 b10 else b11
;< b10:
;<     goto b12
;< b11:
;<     t.0: u16 = A.1
;<     write t.0
;<     goto b12
;< b12:
;<     t.0: u16 = t.4
;<     A.1: u16 = t.0
;<     goto b13
;< b13:
;<     t.0: u16 = A.1
;<     write t.0
;<     goto b14
;< b14:
;<     t.0: u16 = t.3
;<     B.2: u16 = t.0
;<     goto b15
;< b15:
;<     switch B.2 3: b4, 5: b6
;> b1:
;>     A.0: u16 = read
;>     if A.0 == 0 b3 else b2
;> b2:
;>     write A.0
;>     goto b3
;> b3:
;>     write A.0
;>     A.1: u16 = read
;>     if A.1 == 0 b5 else b4
;> b4:
;>     write A.1
;>     goto b5
;> b5:
;>     write A.1
;>     goto halt
