//! Searches for short brainfuck: for a text to print, for constants to add, and for a program that
//! does what another does.

pub mod constants;
mod emit;
pub mod minify;
pub mod search;
pub mod text;
