; For each number, how many steps of the 3n+1 rule bring it to 1.
; word: nat
number:
    SCAN A done
    MOV B 0
step:
    GT A 1
    GOTO report
    ADD B 1
    MOV C A
    MOD C 2
    EQ C 0
    GOTO odd
    DIV A 2
    GOTO step
odd:
    MUL A 3
    ADD A 1
    GOTO step
report:
    PRINT B
    WRITE '\n'
    GOTO number
done:
