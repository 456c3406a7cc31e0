//! Places on the tape, seen from the pointer, and places in the source to go back to.

use std::ops::{Add, AddAssign, Sub};

use crate::brainfuck::RunIndex;

/// A distance along the tape in cells; as the name of a cell, its distance from the pointer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Offset(pub i32);

impl Offset {
    pub const ZERO: Self = Self(0);
}

impl Add for Offset {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Offset {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sub for Offset {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

/// The leftmost and the rightmost of some cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reach {
    pub left: Offset,
    pub right: Offset,
}

impl Reach {
    pub fn include(&mut self, cell: Offset) {
        self.left = self.left.min(cell);
        self.right = self.right.max(cell);
    }
}

/// Where unfolded code takes over: before a run, with its pointer on a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resume {
    pub run: RunIndex,
    pub cell: Offset,
}
