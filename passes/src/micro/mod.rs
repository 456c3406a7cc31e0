//! Micro assembly, where all five languages meet: an accumulator machine with one memory.
//!
//! Its core is the nine instructions of the `.masm` language. The other operations are compound:
//! each has an expansion into the nine, and the back end may have a better idiom for it.

mod assembler;
mod expand_arithmetic;
mod expand_control;
mod phrases;
mod plain;
mod program;

pub(crate) use assembler::{Assembler, Mark};
pub use plain::{expand, plain_text};
pub use program::*;
