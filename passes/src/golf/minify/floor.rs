//! Which cells are surely on the tape.
//!
//! A run that has touched a cell and goes on has shown that it, and all right of it, are on the
//! tape. A touch at or above that floor cannot fault, so it may be moved or dropped.

use super::ops::{Kind, Op, Position, Rules};
use super::summary::Summaries;

/// The floor ahead of each operation.
pub fn floors(ops: &[Op], summaries: &Summaries, rules: Rules) -> Vec<Position> {
    if !rules.may_fault {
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
                if summaries.of(index).lost || summaries.of(index).shift < 0 {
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
