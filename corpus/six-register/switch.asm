; word: u8
; Spells the digits 0 to 3 through a jump table: IP plus an offset is the place to go.

next:
    READ A
    SUB A '0'
    LTE A 3
    GOTO done
    ADD A 2             ; the table starts two instructions after IP is read
    ADD A IP
    JMP A
    GOTO zero
    GOTO one
    GOTO two
    GOTO three

zero:
    WRITE 'n'
    WRITE 'i'
    WRITE 'l'
    GOTO end_of_word
one:
    WRITE 'o'
    WRITE 'n'
    WRITE 'e'
    GOTO end_of_word
two:
    WRITE 't'
    WRITE 'w'
    WRITE 'o'
    GOTO end_of_word
three:
    WRITE 't'
    WRITE 'h'
    WRITE 'r'
    WRITE 'e'
    WRITE 'e'
end_of_word:
    WRITE '\n'
    GOTO next
done:
    NOP
