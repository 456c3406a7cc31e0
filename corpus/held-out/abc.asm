; Whether a line is some a, then as many b, then as many c. E is the byte before.
; word: nat
next:
    READ A judge
    NEQ A '\n'
    GOTO judge
    GTE A E
    MOV F 1
    MOV E A
    NEQ A 'a'
    ADD B 1
    NEQ A 'b'
    ADD C 1
    NEQ A 'c'
    ADD D 1
    GOTO next
judge:
    EQ B C
    MOV F 1
    EQ B D
    MOV F 1
    EQ F 0
    GOTO no
    WRITE "accepted\n"
    HALT
no:
    WRITE "rejected\n"
