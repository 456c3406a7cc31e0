; The primes below 200 by the sieve of Eratosthenes. Memory at n says whether n is crossed out.

    MOV C 2
candidate:
    EQ $C 0
    GOTO next
    MOV D C
cross:
    MOV $D 1
    ADD D C
    GTE D 200
    GOTO cross

    MOV A C
    PUSH '\n'
split:
    MOV B A
    MOD B 10
    ADD B '0'
    PUSH B
    DIV A 10
    EQ A 0
    GOTO split
digit:
    POP B
    WRITE B
    EQ B '\n'
    GOTO digit
next:
    ADD C 1
    EQ C 200
    GOTO candidate
