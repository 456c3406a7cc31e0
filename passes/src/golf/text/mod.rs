//! The shortest program that prints a text.
//!
//! A program is an *initialiser*, a loop that fills some cells with useful values, and then a
//! *path* that goes from cell to cell, adjusting and printing. Millions of initialisers get a quick
//! estimate of their path, and the best of them get ever wider beam searches. The two-part scheme
//! is that of primo's BF-Crunch.

mod arithmetic;
mod budget;
mod estimate;
mod explore;
mod halving;
mod initialisers;
mod path;
mod phrases;
mod reinitialise;
mod repeats;
mod search;
mod staircase;
#[cfg(test)]
mod tests;
mod token;
mod window;

pub use self::initialisers::generate::generate_table;
use crate::brainfuck::Command;
use crate::brainfuck::dialect::Dialect;
use crate::brainfuck::machine::{Machine, Stop};
use crate::effort::Effort;
pub use crate::effort::Shard;

/// How much fixed work a search does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Work {
    /// A few milliseconds.
    Quick,
    /// About 0.3 s of one core.
    Moderate,
    /// About 2 s of two cores.
    #[default]
    Full,
}

#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// With a `Right` tape the program never moves left of where it starts.
    pub dialect: Dialect,
    pub effort: Effort<'a>,
    pub work: Work,
    pub shard: Shard,
    /// Keep to a few cells, none left of the start, and leave them all zero.
    pub tidy: bool,
}

impl Options<'_> {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, effort: Effort::Fixed, work: Work::Full, shard: Shard::WHOLE, tidy: false }
    }
}

/// A program and the tape that it leaves. Positions are relative to the cell where it starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Printed {
    pub commands: Vec<Command>,
    /// The leftmost cell visited: zero or less.
    pub lowest: isize,
    /// The rightmost cell visited: zero or more.
    pub highest: isize,
    /// The values of the cells `lowest..=highest`.
    pub cells: Vec<u32>,
    pub pointer: isize,
}

/// Finds a short program that prints `text`, given a tape of zeros. The program is run before it
/// is returned.
pub fn print(text: &[u8], options: &Options) -> Printed {
    let commands = if text.is_empty() { Vec::new() } else { search::search(text, options) };
    let mut machine = Machine::new(&commands, options.dialect);
    let stop = machine.run(commands.len(), u64::MAX);
    assert!(
        stop == Stop::End && machine.output == text,
        "the text generator's program prints its text"
    );
    let (pointer, lowest, cells) =
        (machine.tape.pointer(), machine.tape.lowest, Vec::from(machine.tape.cells));
    Printed { commands, lowest, highest: lowest + cells.len() as isize - 1, cells, pointer }
}
