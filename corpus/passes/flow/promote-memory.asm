; The pointer stays below 4, so address 9 is a variable and address 1 is not.
; passes: simplify-graph,split-variables,reuse-values,dead-code,fold-ranges,promote-memory
    READ A
    MOV 9 A
    MOV 1 A
    MOD A 4
    MOV $A 7
    WRITE 9
    WRITE 1
;< b1:
;<     A.0: u16 = read
;<     [9] = A.0
;<     [1] = A.0
;<     t.5: u16, A.6: u16 = A.0 divmod 4
;<     [A.6] = 7
;<     t.9: u16 = [9]
;<     write t.9
;<     t.11: u16 = [1]
;<     write t.11
;<     goto halt
;> b1:
;>     A.0: u16 = read
;>     @9.13: u16 = A.0
;>     [1] = A.0
;>     t.5: u16, A.6: u16 = A.0 divmod 4
;>     [A.6] = 7
;>     t.9: u16 = @9.13
;>     write t.9
;>     t.11: u16 = [1]
;>     write t.11
;>     goto halt
