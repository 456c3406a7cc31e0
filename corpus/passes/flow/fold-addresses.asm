; A pointer that starts below zero interleaves the two ends of memory.
; passes: optimise,fold-addresses
; word: u32
    READ A
    SUB A 1
    MOV $A 7
    READ A
    WRITE $A
;< b1:
;<     A.0: u32 = read
;<     A.1: u32 = A.0 + 4294967295
;<     [A.1] = 7
;<     A.2: u32 = read
;<     t.3: u32 = [A.2]
;<     write t.3
;<     goto halt
;> b1:
;>     A.0: u32 = read
;>     A.1: u32 = A.0 + 4294967295
;>     t.4: u32 = A.1 >> 31
;>     t.5: u32 = 0 - t.4
;>     t.6: u32 = A.1 * 2
;>     t.7: u32 = t.6 ^ t.5
;>     [t.7] = 7
;>     A.2: u32 = read
;>     t.8: u32 = A.2 >> 31
;>     t.9: u32 = 0 - t.8
;>     t.10: u32 = A.2 * 2
;>     t.11: u32 = t.10 ^ t.9
;>     t.3: u32 = [t.11]
;>     write t.3
;>     goto halt
