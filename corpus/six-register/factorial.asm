; word: u32
; 1! to 12!, by recursion. A call pushes where to come back to, and a return pops that and jumps.

next:
    ADD F 1
    MOV A F
    PUSH computed
    GOTO factorial
computed:
    PUSH printed
    GOTO print
printed:
    EQ F 12
    GOTO next
    GOTO done

; Replaces A, which is at least 1, by its factorial.
factorial:
    GT A 1
    GOTO return
    PUSH A
    SUB A 1
    PUSH multiply
    GOTO factorial
multiply:
    POP B
    MUL A B
    GOTO return

; Prints A and a newline, and returns to the address on the stack. Changes A and B.
print:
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
return:
    POP E
    JMP E
done:
