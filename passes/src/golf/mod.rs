//! Searches for short brainfuck: texts, constants and minifying.
