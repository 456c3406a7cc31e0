; word: u8
; The CRC-8 of the input, in decimal.

POLYNOMIAL = 0b111
TOP_BIT = 128

byte:
    READ A done
    XOR B A
    MOV C 8
bit:
    MOV D B
    AND D TOP_BIT
    SHL B 1
    EQ D 0
    XOR B POLYNOMIAL
    SUB C 1
    EQ C 0
    GOTO bit
    GOTO byte
done:
    WRITE "crc = "
    PRINT B
    WRITE '\n'
