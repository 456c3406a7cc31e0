; Mirrors the alphabet, in both cases.
; word: u8
next:
    READ A done
    GTE A 'A'
    GOTO put
    GT A 'Z'
    GOTO upper
    GTE A 'a'
    GOTO put
    LTE A 'z'
    GOTO put
    MOV B 'a'+'z'
    GOTO mirror
upper:
    MOV B 'A'+'Z'
mirror:
    SUB B A
    MOV A B
put:
    WRITE A
    GOTO next
done:
