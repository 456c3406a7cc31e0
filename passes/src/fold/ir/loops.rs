//! The operations that run many rounds of a loop at once.

use super::cost::Cost;
use super::expr::Expr;
use super::place::{Offset, Resume};

/// Bounds what an engine must record while it watches a round trip.
pub const MAX_LEGS: usize = 24;

/// While `cell` is not zero: adds `leaving` to it, moves by `stride`, and adds `arriving`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scan {
    pub cell: Offset,
    pub stride: Offset,
    pub leaving: u32,
    pub arriving: u32,
    /// What a round costs; zero unless steps are counted.
    pub steps: u32,
    pub resume: Resume,
}

/// Many rounds of a loop at once, always leaving one to run. If the conditions hold, each of
/// `steps` is added to its cell `min(limits) / (pause + 1)` times.
/// Every expression is linear in at most two cells, and no step reads a cell that changes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skip {
    pub zero: Vec<Expr>,
    pub nonzero: Vec<Expr>,
    pub limits: Vec<Limit>,
    pub pause: Expr,
    pub steps: Vec<(Offset, Expr)>,
    /// What the first of those times costs. Nothing is skipped unless the steps left cover all.
    pub cost: Cost,
    /// How much more each time costs than the one before. If not zero, no total saturates.
    pub cost_growth: i64,
}

/// `value / divisor`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limit {
    pub value: Expr,
    pub divisor: u32,
}

impl Skip {
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let steps = self.steps.iter().map(|(_, amount)| amount);
        let limits = self.limits.iter().map(|limit| &limit.value);
        self.zero.iter().chain(&self.nonzero).chain(limits).chain([&self.pause]).chain(steps)
    }
}

/// A loop that scans out and back. It goes before that loop, and runs its first round while
/// watching it. If every other round must be the same, it runs them all as a multiplication.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RoundTrip {
    /// The cell that the loop tests.
    pub cell: Offset,
    /// The loop's body.
    pub legs: Vec<Leg>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leg {
    Add(Offset, u32),
    Charge(u64),
    Move(Offset, Resume),
    Guard(Offset, Resume),
    /// One that leaves the cells between its ends as they were.
    Scan(Scan),
}
