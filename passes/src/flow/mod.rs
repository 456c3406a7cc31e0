//! Flow: a control-flow graph over variables, where optimisation happens.
//!
//! Every operation computes at the width of the word, on operands extended with zeros, and its
//! result is cut to the width of the variable that takes it. Variables start at 0.

mod alphabet;
pub mod analysis;
mod cfg;
pub mod digits;
mod edit;
pub mod estimate;
pub mod evaluate;
pub mod lanes;
pub mod lift;
pub mod passes;
pub mod piecewise;
mod print;
mod range;
pub mod rows;
mod statement;
pub mod table;
mod verify;

pub use alphabet::Alphabet;
pub use cfg::{Block, BlockId, Equality, Exit, Flow, PromotedAddress, Side, Test, Var};
pub use edit::Builder;
pub use range::{Range, mask_of};
pub use statement::{EndMarker, Op, Statement, Value};
pub use verify::verify;
