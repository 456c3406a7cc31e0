//! The steps that folded code has paid for but not yet run.
//!
//! A round of a loop is charged at its start for every command that stands directly in it, the `[`
//! of its inner loops and its own `]` included. Code that gives up mid-round gets the rest back.

use crate::brainfuck::{Brackets, Run, RunIndex, Runs};

/// For each run: the commands from there to the end of the program, if every loop that is open
/// finishes its round and no other is entered.
pub struct Prepaid {
    steps: Vec<u32>,
    /// Whether paying for a round also counts it, for a profile.
    pub counts_rounds: bool,
}

impl Prepaid {
    pub fn new(runs: &Runs, counts_rounds: bool) -> Self {
        let mut steps = vec![0; runs.runs.len() + 1];
        for (index, &run) in runs.runs.iter().enumerate().rev() {
            let last =
                if let Run::Open(id) = run { runs.loops[id.index()].close.index() } else { index };
            steps[index] = run.steps() + steps[last + 1];
        }
        Self { steps, counts_rounds }
    }

    /// From `run` to `end`, which is outside all loops that open in between.
    pub fn between(&self, run: RunIndex, end: RunIndex) -> u32 {
        self.steps[run.index()] - self.steps[end.index()]
    }

    pub fn round(&self, brackets: Brackets) -> u32 {
        self.between(brackets.open.next(), brackets.close.next())
    }
}
