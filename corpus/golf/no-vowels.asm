; Drops the lower-case vowels.
; word: u8
next:
    READ A
    NEQ A 0
    GOTO done
    NEQ A 'a'
    GOTO next
    NEQ A 'e'
    GOTO next
    NEQ A 'i'
    GOTO next
    NEQ A 'o'
    GOTO next
    NEQ A 'u'
    GOTO next
    WRITE A
    GOTO next
done:
