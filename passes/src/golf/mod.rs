//! Searches for short brainfuck: texts, constants and minifying.

pub mod constants;
pub mod minify;
pub mod text;
