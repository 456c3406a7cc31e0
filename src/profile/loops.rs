//! The loops of a brainfuck file, by the steps spent in each.

use std::cmp::Reverse;

use serde::Serialize;
use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::brainfuck::{Command, to_text};
use tapesmith_passes::fold;

use super::{Trace, shorten};

const CODE_SHOWN: usize = 60;

#[derive(Clone, Debug, Serialize)]
pub struct LoopCost {
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// How often its `[` ran.
    pub entries: u64,
    pub rounds: u64,
    /// Without the steps of the loops inside it.
    pub steps: u64,
    pub steps_with_inner_loops: u64,
    /// What the optimiser makes of it.
    pub becomes: String,
    /// Its first commands.
    pub code: String,
}

struct Tally {
    open: usize,
    own: u64,
    inner: u64,
}

/// The `count` loops with the most steps of their own.
pub fn hottest_loops(
    program: &Code,
    dialect: Dialect,
    trace: Trace,
    count: usize,
) -> Vec<LoopCost> {
    let mut tallies = tally(program.commands(), trace.executions);
    tallies.sort_unstable_by_key(|tally| (Reverse(tally.own), tally.open));
    let fates = fold::loop_fates(program, dialect);
    let cost = |&Tally { open, own, inner }: &Tally| {
        let (close, origin) = (program.partner(open), trace.origins[open]);
        let before = &trace.source.text()[..origin.range().start];
        let fate =
            fates.binary_search_by_key(&open, |fate| fate.open).map(|index| &fates[index].fate);
        LoopCost {
            line: trace.source.line_of(origin),
            column: 1 + before.chars().rev().take_while(|&c| c != '\n').count(),
            entries: trace.executions[open],
            rounds: trace.executions[close],
            steps: own,
            steps_with_inner_loops: own + inner,
            becomes: fate.map(ToString::to_string).unwrap_or_default(),
            code: shorten(
                &to_text(&program.commands()[open..=close.min(open + CODE_SHOWN)]),
                CODE_SHOWN,
            ),
        }
    };
    tallies.iter().take(count).map(cost).collect()
}

/// One for each loop that was reached.
fn tally(commands: &[Command], executions: &[u64]) -> Vec<Tally> {
    let (mut open_loops, mut closed) = (Vec::new(), Vec::new());
    for (index, (&command, &steps)) in commands.iter().zip(executions).enumerate() {
        if command == Command::Open {
            open_loops.push(Tally { open: index, own: 0, inner: 0 });
        }
        if let Some(innermost) = open_loops.last_mut() {
            innermost.own += steps;
        }
        if let Some(done) = open_loops.pop_if(|_| command == Command::Close) {
            if let Some(outer) = open_loops.last_mut() {
                outer.inner += done.own + done.inner;
            }
            closed.extend((done.own > 0).then_some(done));
        }
    }
    closed
}
