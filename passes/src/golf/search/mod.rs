//! Stochastic superoptimisation of a whole program against tests, in the manner of STOKE (Schkufza,
//! Sharma and Aiken): random edits, annealing on the length, and repair of wrong constants.
//!
//! What it finds passes the tests and no more. The caller must check it by other means, and hands
//! back each counterexample as a new test.

mod anneal;
mod chain;
mod coverage;
mod execute;
mod judge;
mod mutate;
mod program;
mod repair;
mod suite;
#[cfg(test)]
mod tests;
mod window;

use rayon::prelude::*;

use self::anneal::Specification;
use self::chain::Chain;
use self::execute::Work;
pub use self::judge::Judge;
use self::program::Program;
use self::suite::Suite;
pub use self::suite::{Goal, Test};
use crate::brainfuck::Command;
use crate::brainfuck::dialect::Dialect;
use crate::generate::Rng;

/// Each chain's work in the first round, some 10 ms. Later rounds are longer, up to some 0.3 s.
const FIRST_ROUND_WORK: Work = 3_000_000;
const MAX_ROUND_WORK: Work = 100_000_000;
/// Each improvement runs all tests. Once they take this long, about a second, only those with
/// short inputs are added.
const MAX_SUITE_WORK: Work = 300_000_000;
const SHORT_INPUT: usize = 64;

#[derive(Clone, Copy)]
pub struct Options {
    pub dialect: Dialect,
    pub judge: Judge,
    /// How many chains run side by side. With the seed and the number of rounds, it fixes the
    /// result.
    pub chains: usize,
    pub seed: u64,
}

pub struct Search {
    /// The program that sets the tests' limits.
    first: Program,
    chains: Vec<Chain>,
    rounds: u64,
}

impl Search {
    /// There is no search for a program that is too large, or passes none of the tests in time.
    pub fn new(commands: &[Command], tests: Vec<Test>, options: &Options) -> Option<Self> {
        let ends_anywhere = tests.iter().all(|test| test.goal != Goal::SameTape);
        let mut suite = Suite::new(options.dialect, options.judge, ends_anywhere);
        let first = Program::parse(commands, options.dialect.cell, suite.free)?;
        let tests =
            tests.into_iter().filter(|test| test.goal != Goal::Anything || !test.output.is_empty());
        let mut measured = Vec::new();
        for test in tests {
            if suite.work > MAX_SUITE_WORK && test.input.len() > SHORT_INPUT {
                continue;
            }
            measured.extend(suite.measure(&first, test));
        }
        if measured.is_empty() {
            return None;
        }
        measured.into_iter().for_each(|test| suite.add(test));
        suite.activate_quickest();
        let chain = |number: usize| Chain {
            suite: suite.clone(),
            current: first.clone(),
            rng: Rng::numbered(options.seed, number as u64),
        };
        Some(Self { chains: (0..options.chains.max(1)).map(chain).collect(), first, rounds: 0 })
    }

    /// Advances every chain, and moves those that have fallen behind to the best program.
    pub fn run_round(&mut self, should_stop: &(dyn Fn() -> bool + Sync)) {
        self.rounds += 1;
        let work = (FIRST_ROUND_WORK * self.rounds).min(MAX_ROUND_WORK);
        self.chains.par_iter_mut().for_each(|chain| chain.advance(work, should_stop));
        let best = self.best_chain().current.clone();
        for chain in self.chains.iter_mut().filter(|chain| chain.current.length > best.length) {
            chain.current = best.clone();
        }
    }

    /// The shortest program so far that passes every test.
    pub fn best(&self) -> Vec<Command> {
        let chain = self.best_chain();
        chain.current.commands(chain.suite.free)
    }

    fn best_chain(&self) -> &Chain {
        self.chains.iter().min_by_key(|chain| chain.current.length).expect("there is a chain")
    }

    /// The first program without the loops that no test enters, and how many those are. The tests
    /// say nothing of that code, so any result may have lost it.
    pub fn without_unreached_loops(&mut self) -> (Vec<Command>, usize) {
        let suite = &mut self.chains[0].suite;
        let (reached, count) = coverage::without_unreached_loops(&self.first, suite);
        (reached.commands(suite.free), count)
    }

    /// Adds a test, unless the first program fails it or takes too long. Call [`Self::go_back_to`]
    /// next, since the programs so far may fail it.
    pub fn add_test(&mut self, test: Test) {
        if let Some(test) = self.chains[0].suite.measure(&self.first, test) {
            self.chains.iter_mut().for_each(|chain| chain.suite.add(test.clone()));
        }
    }

    pub fn passes_tests(&mut self, commands: &[Command]) -> bool {
        self.passing(commands).is_some()
    }

    fn passing(&mut self, commands: &[Command]) -> Option<Program> {
        let suite = &mut self.chains[0].suite;
        Program::parse(commands, suite.executor.cell, suite.free)
            .filter(|program| suite.check(program).is_ok() && suite.confirm(program))
    }

    /// Goes on from `commands` if they pass the tests, and else from the first program.
    pub fn go_back_to(&mut self, commands: &[Command]) {
        let program = self.passing(commands).unwrap_or_else(|| self.first.clone());
        self.chains.iter_mut().for_each(|chain| chain.current = program.clone());
    }
}
