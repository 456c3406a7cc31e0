//! The intermediate representations of tapesmith and every transformation between them.
//!
//! This crate is internal: its API may change in any release. Use the `tapesmith` crate.

#![forbid(unsafe_code)]

pub mod brainfuck;
pub mod codegen;
pub mod effort;
mod flow;
pub mod fold;
pub mod generate;
pub mod golf;
pub mod lang;
pub mod lower;
pub mod micro;
pub mod span;
