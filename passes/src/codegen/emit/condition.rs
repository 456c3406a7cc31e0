//! What a comparison hands to a branch: a cell that is zero for one outcome only.

use super::values::{Key, Owner};
use crate::codegen::sketch::Cell;
use crate::flow::BlockId;

/// The outcome of a test, as the digit [`Condition::KEY`], whose bias is 0.
pub struct Condition {
    pub nonzero: BlockId,
    pub zero: BlockId,
    /// What the cell holds if it is not zero, where that is known.
    pub when_nonzero: Option<u32>,
}

impl Condition {
    pub const KEY: Key = Key { owner: Owner::Output(0), digit: 0 };
}

/// A flag that an idiom changes by `signal` if a test has some outcome.
#[derive(Clone, Copy)]
pub struct Flag {
    pub cell: Cell,
    pub signal: i32,
}

/// Claims the flag for an idiom, given whether what it signals means that the test holds.
pub type FlagFor<'f, E> = &'f dyn Fn(&mut E, bool) -> Flag;
