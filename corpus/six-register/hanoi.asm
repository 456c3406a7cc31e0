; word: u8
; The towers of Hanoi with four discs: a routine that calls itself twice.

    MOV A 4
    MOV B 'A'
    MOV C 'C'
    MOV D 'B'
    PUSH done

; Moves A discs from peg B to peg C by way of peg D, and leaves all four registers as they were.
move:
    NEQ A 0
    GOTO return
    SUB A 1

    MOV E C             ; the smaller discs go to the spare peg
    MOV C D
    MOV D E
    PUSH largest
    GOTO move
largest:
    WRITE B
    WRITE '>'
    WRITE D
    WRITE '\n'

    MOV E B             ; and from there onto the largest
    MOV B C
    MOV C D
    MOV D E
    PUSH restore
    GOTO move
restore:
    MOV E B
    MOV B D
    MOV D E
    ADD A 1
return:
    POP E
    JMP E
done:
