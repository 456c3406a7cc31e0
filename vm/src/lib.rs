//! Everything in tapesmith that executes a program.
//!
//! This crate is internal: its API may change in any release. Use the `tapesmith` crate.

pub mod source;
