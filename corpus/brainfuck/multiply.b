Multiplies two input bytes and writes the low byte of the product
The cells are: a; b; a copy of b; the product

,>,<
[
    >[>+>+<<-]      add b to the product and to the copy
    >[<+>-]         move the copy back
    <<-
]
>>>.
