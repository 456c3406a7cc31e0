//! The two forms of folded code: the [`Tree`] that most passes work on, and the [`Flat`] list with
//! jumps that the engines translate.

mod cost;
mod expr;
mod fate;
mod flat;
mod ladder;
mod loops;
mod margin;
mod place;
mod prepaid;
mod print;
mod tree;

pub use cost::{Charge, Cost, CostTerm, MAX_STEPS};
pub use expr::{Expr, Term, rounds_per_unit};
pub use fate::Fate;
pub use flat::{Flat, Inst, Label, UNCHECKED_SCAN_STEPS};
pub use ladder::Ladder;
pub use loops::{Leg, Limit, MAX_LEGS, RoundTrip, Scan, Skip};
pub use margin::Margin;
pub use place::{Offset, Reach, Resume};
pub use prepaid::Prepaid;
pub use tree::{Loop, MAX_HEIGHT, Node, Purpose, Rewrite, Tree, with_stack_for};
