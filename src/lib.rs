//! An optimizing compiler from five small assembly languages to brainfuck, and engines to run it.

#![forbid(unsafe_code)]

mod syntax;
mod verify;
