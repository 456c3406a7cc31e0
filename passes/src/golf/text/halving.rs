//! Turns initialisers into whole programs by successive halving: many get a narrow beam search for
//! their path, the better of those a wider one, and so on. Every round costs about the same.

use rayon::prelude::*;

use super::estimate::{Estimator, Initialiser};
use super::path::{Path, Settings};
use super::reinitialise::Reinitialiser;
use super::token::Token;
use crate::brainfuck::Command;
use crate::effort::Watcher;

/// A path is searched this many tokens at a time, and may get a new initialiser in between.
const SECTION: usize = 1024;
/// Beyond this many bytes of text, a program with transfers could take too long to run.
const MAX_BYTES_WITH_TRANSFERS: usize = 50_000;
/// Bounds the memory of one beam.
const MAX_WIDTH: usize = 8192;
/// The commands per byte of ordinary text, for which the budgets are set, and of random bytes.
/// Between them more transfers come into question, and a step's time grows about as the square.
const BYTE_COSTS: (usize, usize) = (5, 9);
/// A beam costs as much as one this much wider, since it leaves part of each vector idle.
const WIDTH_OVERHEAD: usize = 2;

/// The beam width of each round, for `states` states per token and round. The ratios are empirical.
fn beam_widths(states: usize, tokens: usize, candidates: usize, least: usize) -> Vec<usize> {
    /// A short text has few states to keep: about this many, and twice its length squared.
    const MIN_USEFUL: usize = 64;
    /// The last round compares two candidates.
    const LAST_CANDIDATES: usize = 2;
    /// The first round is this many times narrower than the root of the last, but at least
    /// `MIN_FIRST`.
    const FIRST_DIVISOR: usize = 6;
    const MIN_FIRST: usize = 3;
    /// For each middle round, how many times narrower than the last it is, and at least how many
    /// times wider than the first.
    const MIDDLE: [(usize, usize); 2] = [(24, 4), (4, 8)];

    let useful = MIN_USEFUL + 2 * tokens.pow(2);
    let last = (states / LAST_CANDIDATES).saturating_sub(WIDTH_OVERHEAD).min(useful).max(least);
    let first = (last.isqrt() / FIRST_DIVISOR).max(MIN_FIRST).max(states / candidates);
    let middle = MIDDLE.map(|(narrower, wider)| (last / narrower).max(wider * first));
    [first].into_iter().chain(middle).filter(|&width| width < last).chain([last]).collect()
}

pub struct Halving<'a> {
    pub estimator: &'a Estimator,
    /// Ways to divide the text into loops.
    pub tokenisations: &'a [Vec<Token>],
    pub text_length: usize,
    /// May stop a search, which then has no result.
    pub watcher: Option<&'a dyn Watcher>,
}

/// An initialiser and a tokenisation, with the shortest program found for them so far.
#[derive(Clone)]
pub struct Attempt {
    initialiser: Initialiser,
    tokenisation: usize,
    pub code: Vec<Command>,
}

impl Halving<'_> {
    pub fn tokens(&self) -> usize {
        self.tokenisations.iter().map(Vec::len).max().unwrap_or(0).max(1)
    }

    /// Runs up to four rounds, each of about `budget` steps of a state. The initialisers come best
    /// first.
    pub fn run(
        &self,
        initialisers: &[Initialiser],
        budget: usize,
        least_width: usize,
    ) -> Option<Attempt> {
        let path = initialisers.first().map(|best| best.estimate - best.code.len())?;
        let byte_cost = (path / self.estimator.bytes.max(1)).clamp(BYTE_COSTS.0, BYTE_COSTS.1);
        let [budget, least_width] = [budget, least_width]
            .map(|work| (work * BYTE_COSTS.0.pow(2)).div_ceil(byte_cost.pow(2)));
        let enter = |initialiser: &Initialiser, tokenisation| Attempt {
            initialiser: initialiser.clone(),
            tokenisation,
            code: Vec::new(),
        };
        let tokenisations = 0..self.tokenisations.len();
        let attempts = initialisers.iter().flat_map(|initialiser| {
            tokenisations.clone().map(move |tokenisation| enter(initialiser, tokenisation))
        });
        if self.tokens() <= SECTION {
            return self.run_rounds(attempts.collect(), budget, least_width, self.tokens());
        }
        // A long text's initialiser is chosen on the start of it.
        let starts: Vec<_> = self
            .tokenisations
            .iter()
            .map(|tokens| tokens[..SECTION.min(tokens.len())].to_vec())
            .collect();
        let trial = Halving { tokenisations: &starts, ..*self }.run_rounds(
            attempts.collect(),
            budget / 2,
            1,
            self.tokens(),
        )?;
        let mut best = Attempt { code: Vec::new(), ..trial };
        self.improve(&mut best, (budget / self.tokens()).max(least_width));
        Some(best).filter(|best| !best.code.is_empty())
    }

    /// Runs the rounds. Path lengths are scaled to a text of `whole` tokens before they are
    /// compared.
    fn run_rounds(
        &self,
        mut attempts: Vec<Attempt>,
        budget: usize,
        least_width: usize,
        whole: usize,
    ) -> Option<Attempt> {
        let states = budget / self.tokens();
        let widths = beam_widths(states, self.tokens(), attempts.len(), least_width);
        let last = widths[widths.len() - 1];
        for width in widths {
            let fewest = if width < last { self.tokenisations.len() } else { 1 };
            attempts.truncate((states / (width + WIDTH_OVERHEAD)).max(fewest));
            attempts.par_iter_mut().for_each(|attempt| self.improve(attempt, width));
            attempts.retain(|attempt| !attempt.code.is_empty());
            attempts.sort_by_key(|Attempt { initialiser, code, .. }| {
                let [start, all] = [&initialiser.code, code].map(|code| code.len() as u64);
                (all - start) * whole as u64 / self.tokens() as u64 + start
            });
        }
        attempts.into_iter().next()
    }

    pub fn improve(&self, attempt: &mut Attempt, width: usize) {
        if let Some(code) = self.complete(
            &attempt.initialiser,
            &self.tokenisations[attempt.tokenisation],
            width.min(MAX_WIDTH),
        ) && (attempt.code.is_empty() || code.len() < attempt.code.len())
        {
            attempt.code = code;
        }
    }

    fn complete(
        &self,
        initialiser: &Initialiser,
        tokens: &[Token],
        width: usize,
    ) -> Option<Vec<Command>> {
        let mut code = initialiser.code.clone();
        let mut path = Path::new(initialiser.window, initialiser.row, self.estimator.arithmetic);
        let transfers = self.text_length <= MAX_BYTES_WITH_TRANSFERS;
        let section = tokens.len().div_ceil(tokens.len().div_ceil(SECTION));
        let mut reinitialiser = Reinitialiser::new(self.estimator.arithmetic);
        for start in (0..tokens.len()).step_by(section) {
            if self.watcher.is_some_and(Watcher::should_stop) {
                return None;
            }
            let rest = &tokens[start..];
            let count = section.min(rest.len());
            if start > 0 && !self.estimator.tidy {
                reinitialiser.consider(&mut path, &rest[..count], &mut code);
            }
            let tidy = self.estimator.tidy && count == rest.len();
            path.follow(rest, Settings { count, width, tidy, transfers }, &mut code);
        }
        Some(code)
    }
}
