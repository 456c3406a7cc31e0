; Each way knows the byte that is written after the join.
; passes: optimise,split-writes
; word: u8
    READ A
    MOV B '.'
    EQ A 0
    MOV B '#'
    WRITE B
