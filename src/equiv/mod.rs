//! Whether two programs behave the same.
//!
//! Two searches take turns. One runs every input in order of length, and proves the programs equal
//! if it runs out of inputs that matter. The other mutates inputs, guided by coverage.

mod alphabet;
mod corpus;
mod exhaust;
mod feed;
mod mutate;
mod pair;
mod side;
mod state;
#[cfg(test)]
mod tests;
mod trace;

use std::ops::ControlFlow;

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::lang;

pub use alphabet::Alphabet;
use corpus::Corpus;
use exhaust::Exhaustion;
pub use pair::Evidence;
use pair::Pair;
pub use trace::Coverage;

/// Time is shared out by this rate, not by the clock, so that a seed fixes the order of the inputs.
const TRACED_STEPS_PER_PLAIN_RUN: u64 = 4_000;

#[derive(Clone, Copy)]
pub enum Comparand<'a> {
    Brainfuck(&'a Code),
    Source(&'a lang::SourceProgram),
}

pub struct Options {
    pub dialect: Dialect,
    pub alphabet: Alphabet,
    pub max_length: Option<usize>,
    /// They are run as they are, even outside the alphabet and the length.
    pub samples: Vec<Vec<u8>>,
    pub seed: u64,
    /// The limit on one run, in rounds of brainfuck loops, unless there is `max_steps`.
    pub max_rounds: u64,
    /// The limit on one run, in commands or instructions.
    pub max_steps: Option<u64>,
}

#[derive(Debug)]
pub enum Verdict {
    Different(Evidence),
    /// No input is left that could make a difference.
    Proved {
        /// How many inputs that took.
        runs: u64,
    },
    NoDifferenceFound,
    /// No difference was found, but a limit cut short the run on this input.
    Undecided(Evidence),
}

#[derive(Debug)]
pub struct Report {
    pub verdict: Verdict,
    /// How many different inputs were run.
    pub inputs: u64,
    /// Every input up to this length is accounted for.
    pub complete_length: Option<usize>,
    pub coverage: [Coverage; 2],
}

/// How far a comparison has got.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// How many different inputs have been run.
    pub inputs: u64,
    /// Whether a difference has been found, and its input is being shrunk.
    pub is_shrinking: bool,
}

/// Searches until there is a verdict or `keep_going`, which is asked often, says no.
pub fn compare(
    programs: [Comparand; 2],
    options: &Options,
    keep_going: &mut dyn FnMut(Progress) -> bool,
) -> Report {
    let mut pair = Pair::new(programs, options);
    let mut exhaustion = Exhaustion::new(options);
    let verdict = match search(&mut pair, &mut exhaustion, options, keep_going) {
        ControlFlow::Break(evidence) => {
            Verdict::Different(shrink(&mut pair, evidence, &options.alphabet, keep_going))
        }
        ControlFlow::Continue(()) => match pair.take_undecided() {
            Some(evidence) => Verdict::Undecided(evidence),
            None if exhaustion.is_complete() => Verdict::Proved { runs: exhaustion.runs() },
            None => Verdict::NoDifferenceFound,
        },
    };
    let complete_length = exhaustion.complete_length();
    Report { verdict, inputs: pair.inputs(), complete_length, coverage: pair.coverage() }
}

fn search(
    pair: &mut Pair,
    exhaustion: &mut Exhaustion,
    options: &Options,
    keep_going: &mut dyn FnMut(Progress) -> bool,
) -> ControlFlow<Evidence> {
    let mut corpus = Corpus::new(options);
    exhaustion.advance(pair)?;
    for _ in &options.samples {
        corpus.advance(pair)?;
    }
    let mut may_go_on =
        |pair: &Pair| keep_going(Progress { inputs: pair.inputs(), is_shrinking: false });
    while !exhaustion.is_complete() && may_go_on(pair) {
        let traced_steps = corpus.advance(pair)?;
        let plain_runs = (traced_steps / TRACED_STEPS_PER_PLAIN_RUN).clamp(4, 64);
        for run in 0..plain_runs {
            if exhaustion.is_complete() || !may_go_on(pair) {
                break;
            }
            if run % 4 == 3 {
                corpus.try_untraced(pair)?;
            } else if !exhaustion.is_hopeless() {
                exhaustion.advance(pair)?;
            }
        }
    }
    ControlFlow::Continue(())
}

/// Makes the input as short as it will go, and then its bytes as low.
fn shrink(
    pair: &mut Pair,
    mut best: Evidence,
    alphabet: &Alphabet,
    keep_going: &mut dyn FnMut(Progress) -> bool,
) -> Evidence {
    let progress = Progress { inputs: pair.inputs(), is_shrinking: true };
    let mut improve = |best: &mut Evidence, input: Vec<u8>| {
        keep_going(progress)
            .then(|| pair.difference(&input))
            .flatten()
            .map(|evidence| *best = evidence)
            .is_some()
    };
    loop {
        let before = best.input.clone();
        for size in std::iter::successors(Some(before.len()), |&size| Some(size / 2))
            .take_while(|&size| size > 0)
        {
            let mut at = 0;
            while at + size <= best.input.len() {
                let shorter = [&best.input[..at], &best.input[at + size..]].concat();
                at += if improve(&mut best, shorter) { 0 } else { size };
            }
        }
        for at in 0..best.input.len().min(64) {
            let input = best.input.clone();
            let mut lower = alphabet.bytes().iter().take_while(|&&byte| byte < input[at]);
            lower.any(|&byte| {
                improve(&mut best, [&input[..at], &[byte], &input[at + 1..]].concat())
            });
        }
        if best.input == before {
            return best;
        }
    }
}
