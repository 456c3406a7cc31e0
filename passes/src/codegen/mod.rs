//! The back end, from micro assembly to brainfuck. `pipeline.rs` lists its stages.

mod candidate;
mod choices;
mod emission;
mod emit;
mod idioms;
mod inspect;
mod overrun;
mod pipeline;
mod place;
mod representation;
mod resident;
mod search;
mod sketch;
mod speculate;
mod spread;
mod structure;

pub use inspect::{Passes, flow_text, flow_texts, pass_names};
pub use pipeline::compile;

use crate::brainfuck::Listing;
use crate::brainfuck::dialect::{Dialect, Width};
use crate::effort::Effort;
pub use crate::flow::Alphabet;
use crate::flow::Flow;
use crate::flow::digits::Digits;
use crate::flow::passes::Target;
use crate::span::Span;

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
    /// On input with any other byte, the code may do anything.
    pub alphabet: Alphabet,
    pub level: Level,
    pub effort: Effort<'a>,
    /// Picks idioms at random, not by length, so that tests reach all of them.
    pub seed: Option<u64>,
    /// How many other translations to give as well, at most.
    pub variants: usize,
}

impl Options<'_> {
    pub fn new(dialect: Dialect, level: Level) -> Self {
        Self {
            dialect,
            alphabet: Alphabet::ALL,
            level,
            effort: Effort::Fixed,
            seed: None,
            variants: 0,
        }
    }

    fn target(&self, word: Width) -> Result<Target, Error> {
        let Dialect { cell, tape, .. } = self.dialect;
        if word < cell {
            return Err(Error::WordNarrowerThanCell { word, cell });
        }
        Ok(Target { digits: Digits::new(word, cell), tape })
    }

    /// For flow whose word is known to be as wide as a cell.
    fn target_of(&self, flow: &Flow) -> Target {
        Target { digits: Digits::new(flow.word, self.dialect.cell), tape: self.dialect.tape }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Compiled {
    pub listing: Listing,
    /// In order of position. Variables take turns, so a position may come more than once.
    pub cells: Vec<CellUse>,
    /// How many addresses, or entries of the stack, fit on a circular tape beside the variables.
    capacity: Option<u32>,
    pub overrun: Option<Overrun>,
    /// Other translations, with other forms and idioms. They are short too, and a search on the
    /// commands may get further from them.
    pub variants: Vec<Listing>,
}

/// An instruction at which memory or the stack may go round a circular tape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overrun {
    pub storage: Storage,
    pub origin: Span,
    /// How many addresses or entries fit.
    pub capacity: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Memory,
    Stack,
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
    #[error("there is no pass `{0}`; the passes are {names}", names = pass_names().join(", "))]
    UnknownPass(String),
    #[error("the pass `{0}` cannot run after `narrow` or `structure`")]
    PassAfterNarrowing(String),
}
