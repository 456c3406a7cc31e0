; The two uses of A have nothing to do with each other.
; passes: simplify-graph,split-variables
    READ A
    WRITE A
    READ A
    WRITE A
;< b1:
;<     t.0: u16 = read
;<     A.1: u16 = t.0
;<     t.0: u16 = A.1
;<     write t.0
;<     t.0: u16 = read
;<     A.1: u16 = t.0
;<     t.0: u16 = A.1
;<     write t.0
;<     goto halt
;> b1:
;>     t.0: u16 = read
;>     A.1: u16 = t.0
;>     t.2: u16 = A.1
;>     write t.2
;>     t.3: u16 = read
;>     A.4: u16 = t.3
;>     t.5: u16 = A.4
;>     write t.5
;>     goto halt
