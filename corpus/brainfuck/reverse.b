Reverses the input

>,[>,]      each byte to a cell of its own; cell 0 stays zero
<[.<]       and back until that zero
