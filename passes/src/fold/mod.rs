//! Folding brainfuck into the tree that the engines run.
