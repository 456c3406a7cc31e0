//! What became of each loop of the source.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LoopFate {
    /// The index of the loop's `[` among the commands.
    pub open: usize,
    pub fate: Fate,
}

/// Displays as a few words for a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    Loop,
}

impl fmt::Display for Fate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("loop")
    }
}
