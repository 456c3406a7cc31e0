; A signature.
; word: u8
    WRITE "Just another brainfuck hacker,"
