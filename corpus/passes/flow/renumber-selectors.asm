; The return addresses 4 and 7 become 0 and 1.
; passes: simplify-graph,split-variables,reuse-values,dead-code,renumber-selectors
; word: u8
    READ A
    MOV F first
    GOTO show
first:
    READ A
    MOV F second
    GOTO show
second:
    HALT
show:
    PRINT A
    JMP F
;< b1:
;<     A.1: u8 = read
;<     F.3: u8 = 4
;<     goto b2
;< b2:
;<     write decimal A.1
;<     switch F.3 4: b3, 7: halt
;< b3:
;<     A.1: u8 = read
;<     F.3: u8 = 7
;<     goto b2
;> b1:
;>     A.1: u8 = read
;>     F.3: u8 = 0
;>     goto b2
;> b2:
;>     write decimal A.1
;>     switch F.3 0: b3, 1: halt
;> b3:
;>     A.1: u8 = read
;>     F.3: u8 = 1
;>     goto b2
