; word: u8
; Says for each line whether its brackets match, Y or N. The stack holds the closers that are owed.

line:
    PUSH '\n'           ; the end of the line is the last thing owed
    MOV C 'Y'
next:
    READ A
    NEQ A 0
    GOTO done
    NEQ A '('
    PUSH ')'
    NEQ A '['
    PUSH ']'
    NEQ A '\n'
    GOTO verdict
    NEQ A ')'
    GOTO close
    EQ A ']'
    GOTO next
close:
    TOP B
    EQ A B
    MOV C 'N'
    NEQ A B
    POP B
    GOTO next

unclosed:
    MOV C 'N'
verdict:
    POP B
    EQ B '\n'
    GOTO unclosed
    WRITE C
    WRITE '\n'
    GOTO line
done:
