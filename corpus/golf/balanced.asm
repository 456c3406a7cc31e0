; Says whether the round brackets match.
; word: u8
next:
    READ A
    NEQ A 0
    GOTO end
    NEQ A '('
    ADD B 1
    EQ A ')'
    GOTO next
    NEQ B 0
    GOTO no
    SUB B 1
    GOTO next
end:
    EQ B 0
    GOTO no
    WRITE 'Y'
    GOTO newline
no:
    WRITE 'N'
newline:
    WRITE '\n'
