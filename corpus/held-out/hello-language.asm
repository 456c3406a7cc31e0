; Greets the world for each h.
; word: u8
next:
    READ A done
    NEQ A 'h'
    WRITE "Hello World\n"
    GOTO next
done:
