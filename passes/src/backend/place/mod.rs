//! Puts the cells of a sketch on the tape so that the pointer travels little, and writes the
//! commands. No other code writes `<` or `>`.

mod board;
mod render;
mod search;
mod trips;

pub use render::render;
pub use search::{Hints, Schedule, place};

use super::sketch::{Cell, Offset};

/// Where a group's cell 0 is, and which way round the others are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pose {
    position: Offset,
    mirrored: bool,
}

impl Pose {
    fn locate(self, offset: Offset) -> Offset {
        self.position + if self.mirrored { -offset } else { offset }
    }
}

#[derive(Clone, Debug)]
pub struct Placement {
    poses: Vec<Pose>,
    /// The leftmost and the rightmost position in use, not counting the array or the stack.
    pub extent: (Offset, Offset),
    /// About how many commands the sketch comes to.
    pub length: usize,
}

impl Placement {
    pub fn locate(&self, cell: Cell) -> Offset {
        self.poses[cell.group.index()].locate(cell.offset)
    }
}
