//! What a pass did to a loop of the source, as the profiler reports it.

use std::fmt;

/// Displays as a few words for a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    Loop,
    Dead,
    Clear,
    Multiply,
    Scan,
    Conditional,
    ClosedForm,
    SkipAhead,
    Division,
    RoundTrip,
}

impl fmt::Display for Fate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Loop => "loop",
            Self::Dead => "never entered",
            Self::Clear => "clear",
            Self::Multiply => "multiply",
            Self::Scan => "scan",
            Self::Conditional => "runs at most once",
            Self::ClosedForm => "closed form",
            Self::SkipAhead => "skips ahead",
            Self::Division => "division",
            Self::RoundTrip => "multiply across a scan",
        })
    }
}
