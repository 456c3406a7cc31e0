//! The shortest program that prints a text.

use crate::brainfuck::Command;
use crate::dialect::Dialect;
use crate::effort::Effort;

/// How much fixed work a search does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Work {
    /// A few milliseconds.
    Quick,
    /// About 0.3 s of one core.
    Moderate,
    /// About 2 s of two cores.
    #[default]
    Full,
}

/// One of `count` parts of an open-ended search; `index` counts from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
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

/// Finds a short program that prints `text`, given a tape of zeros.
pub fn print(text: &[u8], options: &Options) -> Printed {
    let mut commands = Vec::new();
    let mut value = 0;
    for &byte in text {
        let command = if byte > value { Command::Increment } else { Command::Decrement };
        commands.extend(std::iter::repeat_n(command, byte.abs_diff(value).into()));
        commands.push(Command::Write);
        value = byte;
    }
    if options.tidy && value != 0 {
        commands.extend([Command::Open, Command::Decrement, Command::Close]);
        value = 0;
    }
    Printed { commands, lowest: 0, highest: 0, cells: vec![value.into()], pointer: 0 }
}
