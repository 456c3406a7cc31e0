//! Searches for short brainfuck: texts, constants and minifying.

mod code;
pub mod constants;
pub(crate) mod machine;
pub mod minify;
pub mod text;
