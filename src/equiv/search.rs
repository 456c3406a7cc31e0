//! The four searches, taking turns.
//!
//! Time is shared out by counted work, not by the clock, so that a seed fixes the order of the
//! inputs on every machine.

use std::ops::ControlFlow;

use super::corpus::Corpus;
use super::exhaust::Exhaustion;
use super::long_inputs::LongInputs;
use super::pair::{Evidence, Pair};
use super::proof::{Method, Proof};
use super::symbolic::{Finding, Provers};
use super::{Comparand, Options, Subject};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Strategy {
    Enumerate,
    Mutate,
    Lengthen,
    Prove,
}

/// Each strategy's share of the work. The provers get most, since they give up where they are of
/// no use, and the others never do.
const SHARES: [(Strategy, u64); 4] = [
    (Strategy::Enumerate, 3),
    (Strategy::Mutate, 3),
    (Strategy::Lengthen, 2),
    (Strategy::Prove, 8),
];
/// The work that enumeration does before the last two start, some milliseconds. It settles small
/// cases with a proof that rests on less.
const HEAD_START: u64 = 200_000;
/// An instruction of a prover takes about as long as this many traced steps.
const WORK_PER_SYMBOLIC_STEP: u64 = 2;
/// How many untraced mutants follow each traced one. They cost little beside it.
const UNTRACED_MUTANTS: usize = 4;

pub struct Search<'a> {
    programs: [Comparand<'a>; 2],
    options: &'a Options,
    pub pair: Pair<'a>,
    pub exhaustion: Exhaustion<'a>,
    pub corpus: Corpus<'a>,
    /// These two are made at their first turn.
    long_inputs: Option<LongInputs>,
    provers: Option<Provers>,
    /// For each strategy that is still of use, its work so far.
    spent: [Option<u64>; 4],
}

impl<'a> Search<'a> {
    pub fn new(programs: [Comparand<'a>; 2], options: &'a Options) -> Self {
        let head_start = |(strategy, share)| match strategy {
            Strategy::Enumerate | Strategy::Mutate => Some(0),
            Strategy::Lengthen | Strategy::Prove => Some(HEAD_START * share / SHARES[0].1),
        };
        Self {
            programs,
            options,
            pair: Pair::new(programs, options),
            exhaustion: Exhaustion::new(options),
            corpus: Corpus::new(options),
            long_inputs: None,
            provers: None,
            spent: SHARES.map(head_start),
        }
    }

    /// Breaks at a difference. `keep_going` is told the number of inputs and the work so far.
    pub fn run(
        &mut self,
        keep_going: &mut dyn FnMut(u64, u64) -> bool,
    ) -> ControlFlow<Evidence, Option<Proof>> {
        self.exhaustion.advance(&mut self.pair)?;
        for _ in &self.options.samples {
            self.corpus.advance(&mut self.pair)?;
        }
        loop {
            if self.exhaustion.is_complete() {
                if self.pair.undecided.is_none() {
                    return ControlFlow::Continue(Some(self.enumeration()));
                }
                // No other input can show more, but a prover is not held up by slow runs.
                self.spent[..Strategy::Prove as usize].fill(None);
            }
            let turns = SHARES.iter().zip(self.spent);
            let turns =
                turns.filter_map(|(&(strategy, share), work)| Some((work? / share, strategy)));
            let Some((_, strategy)) = turns.min_by_key(|&(time, _)| time) else { break };
            if !keep_going(self.pair.inputs, self.pair.work) {
                break;
            }
            if let Some(proof) = self.take_turn(strategy)? {
                return ControlFlow::Continue(Some(proof));
            }
        }
        ControlFlow::Continue(None)
    }

    fn take_turn(&mut self, strategy: Strategy) -> ControlFlow<Evidence, Option<Proof>> {
        let (programs, options, pair) = (self.programs, self.options, &mut self.pair);
        let before = pair.work;
        let is_over = match strategy {
            Strategy::Enumerate => {
                self.exhaustion.advance(pair)?;
                self.exhaustion.is_out_of_memory()
            }
            Strategy::Mutate => {
                self.corpus.advance(pair)?;
                (0..UNTRACED_MUTANTS).try_for_each(|_| self.corpus.try_untraced(pair))?;
                false
            }
            Strategy::Lengthen => {
                let inputs =
                    self.long_inputs.get_or_insert_with(|| LongInputs::new(programs, options));
                let input = inputs.next();
                if let Some(input) = &input
                    && !pair.run_long(input)?
                {
                    inputs.drop_pattern();
                }
                input.is_none()
            }
            Strategy::Prove => {
                let provers = self.provers.get_or_insert_with(|| Provers::new(programs, options));
                let work = provers.work;
                match provers.advance() {
                    Some(Finding::Proved(proof)) => return ControlFlow::Continue(Some(proof)),
                    Some(Finding::Candidate(input)) => _ = pair.run(&input, false)?,
                    None => {}
                }
                pair.work += WORK_PER_SYMBOLIC_STEP * (provers.work - work);
                provers.have_given_up()
            }
        };
        let spent = &mut self.spent[strategy as usize];
        *spent = spent.filter(|_| !is_over).map(|work| work + pair.work - before);
        ControlFlow::Continue(None)
    }

    fn enumeration(&self) -> Proof {
        // Brainfuck is run on the VM.
        let folds = self.programs.iter().any(|it| matches!(it.subject, Subject::Brainfuck(_)));
        let method = Method::Enumeration { runs: self.exhaustion.runs() };
        Proof { method, folds, lowers: false, uses_sat: false }
    }
}
