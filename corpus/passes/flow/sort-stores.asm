; Constant stores are sorted, up to one that stores a variable.
; passes: simplify-graph,split-variables,reuse-values,dead-code,fold-ranges,dead-code,sort-stores
; word: u8
    READ A
    MOV $9 1
    MOV $2 5
    MOV $3 7
    MOV $1 A
    MOV $0 4
    WRITE $A
;< b1:
;<     A.0: u8 = read
;<     [9] = 1
;<     [2] = 5
;<     [3] = 7
;<     [1] = A.0
;<     [0] = 4
;<     t.7: u8 = [A.0]
;<     write t.7
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     [2] = 5
;>     [3] = 7
;>     [9] = 1
;>     [1] = A.0
;>     [0] = 4
;>     t.7: u8 = [A.0]
;>     write t.7
;>     goto halt
