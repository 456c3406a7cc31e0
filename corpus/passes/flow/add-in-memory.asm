; A tally in memory is raised where it lies.
; passes: optimise,narrow,simplify-graph,add-in-memory
; word: u8
    READ A
    MOV B $A
    ADD B 1
    MOV $A B
    READ A
    WRITE $A
;< b1:
;<     A.0: u8 = read
;<     t.1: u8 = [A.0]
;<     B.2: u8 = t.1 + 1
;<     [A.0] = B.2
;<     A.3: u8 = read
;<     t.4: u8 = [A.3]
;<     write t.4
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     [A.0] += 1
;>     A.3: u8 = read
;>     t.4: u8 = [A.3]
;>     write t.4
;>     goto halt
