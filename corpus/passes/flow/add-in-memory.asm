; A tally in memory is raised where it lies.
; word: u8
    READ A
    MOV B $A
    ADD B 1
    MOV $A B
    READ A
    WRITE $A
;= b1:
;=     A.0: u8 = read
;=     [A.0] += 1
;=     A.3: u8 = read
;=     t.4: u8 = [A.3]
;=     write t.4
;=     goto halt
