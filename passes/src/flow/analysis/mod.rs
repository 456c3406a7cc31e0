//! Facts about flow that several passes need.

mod counters;
mod dominators;
mod gap;
mod graph;
mod integers;
mod liveness;
mod loops;
mod ranges;
pub mod selectors;
mod transfer;
mod union_find;
mod value_sets;
mod zone;
mod zones;

pub use counters::{Counter, counters};
pub use dominators::Dominators;
pub use gap::{Gap, Pair};
pub use graph::{Graph, PerBlock};
pub use integers::{Integers, values_of};
pub use liveness::{Liveness, VarSet};
pub use loops::Loops;
pub use ranges::Ranges;
pub use transfer::Scope;
pub use union_find::UnionFind;
pub use value_sets::ValueSets;
pub use zone::{Interval, Node, Term, UNBOUNDED, Zone};
pub use zones::{Cursors, Point, Zones};
