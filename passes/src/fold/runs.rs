//! Runs of one command become one operation, and loops get numbers.
//!
//! Opposite commands are not cancelled here, so a run still tells how many steps it stands for.

use std::ops::Range;

use super::Program;
use crate::brainfuck::Command;

/// A place in [`Runs::runs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RunIndex(pub u32);

impl RunIndex {
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub const fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// Loops are numbered in the order of their `[`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LoopId(pub u32);

impl LoopId {
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Run {
    Add(i32),
    Move(i32),
    Read,
    Write,
    Open(LoopId),
    Close(LoopId),
}

impl Run {
    /// How many commands this is.
    pub const fn steps(self) -> u32 {
        match self {
            Self::Add(count) | Self::Move(count) => count.unsigned_abs(),
            _ => 1,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Brackets {
    pub open: RunIndex,
    pub close: RunIndex,
    /// How deep loops nest here: 1 for a loop with none inside.
    pub height: u32,
}

impl Brackets {
    /// The whole loop, with both brackets.
    pub const fn span(self) -> Range<RunIndex> {
        self.open..self.close.next()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Runs {
    pub runs: Vec<Run>,
    /// Indexed by [`LoopId`].
    pub loops: Vec<Brackets>,
}

impl Runs {
    /// Without `merge`, every command is a run of its own.
    pub fn new(program: &Program, merge: bool) -> Self {
        let mut runs = Vec::new();
        let mut loops: Vec<Brackets> = Vec::new();
        let mut open = Vec::new();
        let mut rest = program.commands();
        while let Some(&command) = rest.first() {
            let here = RunIndex(runs.len() as u32);
            let count = || if merge { run_length(rest) as i32 } else { 1 };
            let run = match command {
                Command::Increment => Run::Add(count()),
                Command::Decrement => Run::Add(-count()),
                Command::Right => Run::Move(count()),
                Command::Left => Run::Move(-count()),
                Command::Read => Run::Read,
                Command::Write => Run::Write,
                Command::Open => {
                    let id = LoopId(loops.len() as u32);
                    loops.push(Brackets { open: here, close: here, height: 1 });
                    open.push(id);
                    Run::Open(id)
                }
                Command::Close => {
                    let id = open.pop().expect("a program's brackets match");
                    loops[id.index()].close = here;
                    let height = loops[id.index()].height;
                    if let Some(parent) = open.last().map(|parent| &mut loops[parent.index()]) {
                        parent.height = parent.height.max(height + 1);
                    }
                    Run::Close(id)
                }
            };
            runs.push(run);
            rest = &rest[run.steps() as usize..];
        }
        Self { runs, loops }
    }

    pub fn whole(&self) -> Range<RunIndex> {
        RunIndex(0)..RunIndex(self.runs.len() as u32)
    }

    pub fn slice(&self, span: Range<RunIndex>) -> &[Run] {
        &self.runs[span.start.index()..span.end.index()]
    }
}

/// Compares sixteen commands at a time: generated programs have runs of thousands.
fn run_length(commands: &[Command]) -> usize {
    let first = commands[0];
    let same = u128::from_le_bytes([first as u8; 16]);
    let (blocks, tail) = commands.as_chunks::<16>();
    for (index, block) in blocks.iter().enumerate() {
        let differences = u128::from_le_bytes(block.map(|command| command as u8)) ^ same;
        if differences != 0 {
            return index * 16 + differences.trailing_zeros() as usize / 8;
        }
    }
    blocks.len() * 16 + tail.iter().take_while(|&&command| command == first).count()
}
