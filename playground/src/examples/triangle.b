Prints a triangle of stars
The cells are: rows left; width; a copy of the width; a star; a newline

++++++[>>>+++++++>++<<<<-]>>>>--<<<<
+++++[
    >+              one wider
    [>+>.<<-]       a star for each; this moves the width to the copy
    >[<+>-]         and this moves it back
    >>.<<<<-
]
