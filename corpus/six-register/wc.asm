; Counts lines, words and bytes, in memory at 0, 1 and 2. C says whether the last byte was in a word.

next:
    READ A
    NEQ A 0
    GOTO report
    MOV B $2
    ADD B 1
    MOV $2 B
    MOV B $0
    NEQ A '\n'
    ADD B 1
    MOV $0 B
    LTE A ' '
    GOTO letter
    MOV C 0
    GOTO next
letter:
    MOV B $1
    NEQ C 0
    ADD B 1
    MOV $1 B
    MOV C 1
    GOTO next

report:
    MOV A $D
    PUSH '\n'
split:
    MOV B A
    MOD B 10
    ADD B '0'
    PUSH B
    DIV A 10
    EQ A 0
    GOTO split
digit:
    POP B
    WRITE B
    EQ B '\n'
    GOTO digit
    ADD D 1
    EQ D 3
    GOTO report
