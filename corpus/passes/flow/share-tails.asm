; Both texts end in the same word.
; passes: optimise,share-tails
; word: u8
    READ A
    EQ A 0
    GOTO both
    WRITE "Buzz"
    HALT
both:
    WRITE "FizzBuzz"
;< b1:
;<     A.0: u8 = read
;<     if A.0 == 0 b2 else b3
;< b2:
;<     print "Buzz"
;<     goto halt
;< b3:
;<     print "FizzBuzz"
;<     goto halt
;> b1:
;>     A.0: u8 = read
;>     if A.0 == 0 b3 else b2
;> b2:
;>     print "Fizz"
;>     goto b3
;> b3:
;>     print "Buzz"
;>     goto halt
