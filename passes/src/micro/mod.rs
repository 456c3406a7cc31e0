//! Micro assembly, where all five languages meet: an accumulator machine with one memory.
//!
//! Its core is the nine instructions of the `.masm` language. The other operations are compound:
//! each has an expansion into the nine, and the back end may have a better idiom for it.

mod program;

pub use program::*;
