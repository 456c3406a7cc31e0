; Constant writes join, up to a read.
; passes: simplify-graph,split-variables,reuse-values,dead-code,fold-ranges,dead-code,gather-text
    WRITE 'o'
    MOV B 'k'
    WRITE B
    READ A
    WRITE '!'
    WRITE A
;< b1:
;<     write 111
;<     write 107
;<     A.4: u16 = read
;<     write 33
;<     write A.4
;<     goto halt
;> b1:
;>     print "ok"
;>     A.4: u16 = read
;>     print "!"
;>     write A.4
;>     goto halt
