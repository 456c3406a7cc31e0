//! Folding brainfuck into the tree that the engines run.

mod fate;
mod parse;
mod pass_set;

pub use fate::{Fate, LoopFate};
pub use parse::{MAX_SOURCE_BYTES, ParseError, Program, command_offsets};
pub use pass_set::{Pass, PassSet};

use crate::brainfuck::{Command, to_text};
use crate::dialect::Dialect;

/// The folded tree as text.
pub fn folded_text(program: &Program, _dialect: Dialect) -> String {
    to_text(program.commands()) + "\n"
}

/// What the optimiser makes of each loop, in the order of their `[`.
pub fn loop_fates(program: &Program, _dialect: Dialect) -> Vec<LoopFate> {
    let opens = program.commands().iter().enumerate().filter(|(_, c)| **c == Command::Open);
    opens.map(|(open, _)| LoopFate { open, fate: Fate::Loop }).collect()
}
