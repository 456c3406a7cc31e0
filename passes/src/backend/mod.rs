//! From micro assembly to brainfuck.
