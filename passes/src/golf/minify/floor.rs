//! Finds the *floor* at each operation: the leftmost position known to be on the tape.
//!
//! On a `Right` tape a touch left of the first cell is a fault, which must be kept. A run that has
//! touched a cell and goes on has shown that it, and all right of it, are on the tape. A touch at
//! or above the floor cannot fault, so it may be moved or dropped.

use super::ops::{Kind, Op, Position, Semantics};
use super::summary::Summaries;

/// The floor ahead of each operation.
pub fn floors(ops: &[Op], summaries: &Summaries, semantics: Semantics) -> Vec<Position> {
    if !semantics.may_fault {
        return vec![Position::MIN; ops.len()];
    }
    // For each open loop, how far below its `[` the floor was.
    let mut depths = Vec::new();
    let mut floor = 0;
    let visit = |(index, op): (usize, &Op)| {
        let before = floor;
        floor = op.at.min(floor);
        match op.kind {
            Kind::Open => {
                depths.push(op.at - floor);
                if summaries.of(index).has_unbalanced_inner || summaries.of(index).shift < 0 {
                    floor = op.at;
                }
            }
            // The body may not have run.
            Kind::Close => floor = floor.max(op.at - depths.pop().expect("the brackets match")),
            _ => {}
        }
        before
    };
    ops.iter().enumerate().map(visit).collect()
}
