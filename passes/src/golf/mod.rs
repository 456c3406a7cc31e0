//! Searches for short brainfuck: for a text to print, for constants to add, and for a program that
//! does what another does.

pub(crate) mod byte_pairs;
pub mod constants;
pub(crate) mod emit;
pub mod minify;
pub mod search;
pub(crate) mod switch;
pub mod text;
