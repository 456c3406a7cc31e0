//! What a comparison hands to a branch: a cell that is zero for one outcome only.

use super::values::{Key, Owner};
use crate::codegen::sketch::Cell;
use crate::flow::{BlockId, Range};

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

/// If `value` is one of only two that can occur, how far the other is from it.
pub fn only_other(known: Range, value: u32) -> Option<u32> {
    let other = if known.start() == value { known.end() } else { known.start() };
    (known.span() == 1 && known.contains(value)).then(|| other.wrapping_sub(value))
}

/// A flag that an idiom changes by `signal` if a test has some outcome.
#[derive(Clone, Copy)]
pub struct Flag {
    pub cell: Cell,
    pub signal: i32,
}

/// Claims the flag for an idiom, given whether what it signals means that the test holds.
pub type FlagFor<'f, E> = &'f dyn Fn(&mut E, bool) -> Flag;
