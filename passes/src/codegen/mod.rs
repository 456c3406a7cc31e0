//! From micro assembly to brainfuck: lift, optimise, structure, emit, place, shrink.

pub(crate) mod choices;
mod draft;
mod driver;
mod emit;
mod idioms;
mod place;
mod search;
mod sketch;
pub(crate) mod structure;

pub use driver::{compile, flow_text};

use crate::brainfuck::Listing;
use crate::brainfuck::dialect::{Dialect, Width};
use crate::effort::Effort;

/// How hard the back end works at short code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// `-O0`: no optimisation and no search.
    Plain,
    /// Every optimisation, with next to no search: for the fuzzer.
    Quick,
    /// `-Os`.
    #[default]
    Shortest,
}

#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub dialect: Dialect,
    pub level: Level,
    pub effort: Effort<'a>,
    /// Picks idioms at random, not by length, so that tests reach all of them.
    pub seed: Option<u64>,
}

impl Options<'_> {
    pub fn new(dialect: Dialect, level: Level) -> Self {
        Self { dialect, level, effort: Effort::Fixed, seed: None }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Compiled {
    pub listing: Listing,
    /// In order of position. Variables take turns, so a position may come more than once.
    pub cells: Vec<CellUse>,
}

/// A cell that holds a named variable for some of the run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CellUse {
    /// Counted from the cell where the program starts.
    pub position: i32,
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the {}-bit word is narrower than the {}-bit cell", word.bits(), cell.bits())]
    WordNarrowerThanCell { word: Width, cell: Width },
    #[error("the program needs {needed} cells, but the circular tape has {available}")]
    TapeTooSmall { needed: u32, available: u32 },
}
