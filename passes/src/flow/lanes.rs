//! Memory as a cursor sees it: a row of records along the tape, with the pointer at one of them.
//!
//! A record has a field in each *lane*. The few fields near the pointer that the program uses are
//! the *window*, and are ordinary variables. An [`Advance`] writes them back, moves the pointer
//! with all live variables, and reads the window at the new place.

use std::sync::Arc;

use super::analysis::Interval;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lane(pub u8);

/// A number of records, to the right if it is positive.
pub type Records = i32;

/// One field, by its distance from the record that the pointer is at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Field {
    pub lane: Lane,
    pub record: Records,
}

/// What all the advances of a program have in common.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lanes {
    /// How many bits each lane keeps.
    pub bits: Vec<u32>,
    pub window: Vec<Field>,
    /// The records that the pointer can be at.
    pub head: Interval,
}

/// Its inputs are the window before the move, and its outputs the window after it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Advance {
    pub by: Records,
    pub lanes: Arc<Lanes>,
    /// What each output can be.
    pub values: Vec<Interval>,
}

impl Lane {
    pub fn index(self) -> usize {
        self.0.into()
    }
}
