//! Facts about flow that several passes need.

mod dominators;
mod gap;
mod graph;
mod liveness;
mod loops;
mod ranges;
mod transfer;

pub use dominators::Dominators;
pub use gap::{Gap, Pair};
pub use graph::{Graph, PerBlock};
pub use liveness::{Liveness, VarSet};
pub use loops::Loops;
pub use ranges::Ranges;
pub use transfer::Scope;
