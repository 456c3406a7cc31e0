//! Prints a text whose phrases repeat, though not back to back, with one piece of code for each.
//!
//! The program writes the text on the tape as a row of small codes, one for each phrase in it, and
//! then loops over them. A `switch` on each code picks the code that prints its phrase:
//!
//! ```text
//! | 0 | code | code | .. | code | 0 | the cells to print from
//! ```
//!
//! That scans right to the zero, prints, puts the cells back as they were, and scans back.

mod dictionary;

use rayon::prelude::*;

use self::dictionary::{Dictionary, code_of};
use super::arithmetic::Arithmetic;
use super::budget::Budget;
use super::estimate::{Estimator, Initialiser, Shortlist};
use super::initialisers::multiply::{self, Objective};
use super::path::Path;
use super::repeats;
use super::token::Token;
use super::window::{TapeLimits, WIDTH};
use crate::brainfuck::Command;
use crate::golf::emit::Emit;
use crate::golf::switch::switch;

/// A shorter text cannot pay for the loop.
const MIN_TEXT: usize = 64;
/// The commands that a loop within a phrase is taken to cost.
const LOOP_OVERHEAD: usize = 16;
/// The width of the beam that compares initialisers.
const TRIAL_WIDTH: usize = 4;
/// The widest beam for the last search.
const MAX_WIDTH: usize = 512;

pub struct Phrases<'a> {
    dictionary: Dictionary<'a>,
    /// For each phrase.
    tokens: Vec<Vec<Token>>,
    estimator: Estimator,
}

impl<'a> Phrases<'a> {
    /// The phrases of a text, if they promise a program of fewer than `to_beat` commands.
    pub fn find(
        text: &'a [u8],
        arithmetic: Arithmetic,
        limits: TapeLimits,
        budget: &Budget,
        to_beat: usize,
    ) -> Option<Self> {
        let is_tried = (MIN_TEXT..=budget.phrase_bytes).contains(&text.len());
        let dictionary = is_tried.then(|| dictionary::best(text))??;
        if dictionary.estimate >= to_beat || 1 + dictionary.pieces.len() + WIDTH > limits.cells {
            return None;
        }
        let tokenise = |phrase: &&[u8]| repeats::with_loops(phrase, LOOP_OVERHEAD, arithmetic);
        let tokens: Vec<_> = dictionary.phrases.iter().map(tokenise).collect();
        let limits = TapeLimits { leftwards: false, cells: WIDTH };
        let estimator = Estimator::new(&tokens.concat(), arithmetic, limits, false);
        Some(Self { dictionary, tokens, estimator })
    }

    /// The shortest program that the work finds. Each seed tries other initialisers.
    pub fn search(&self, budget: &Budget, seed: u64) -> Option<Vec<Command>> {
        let steps = budget.annealing_steps(&self.estimator);
        let trial = |run: u64| {
            let objective = [Objective::CheapCells, Objective::Estimate][run as usize % 2];
            let mut best = Shortlist::new(1);
            multiply::anneal(
                &self.estimator,
                objective,
                seed * budget.annealing_runs + run,
                steps,
                &mut best,
            );
            let initialiser = best.into_initialisers().pop()?;
            Some((self.program(&initialiser, TRIAL_WIDTH).len(), run, initialiser))
        };
        let trials = (0..budget.annealing_runs).into_par_iter().filter_map(trial);
        let (.., initialiser) = trials.min_by_key(|&(length, run, _)| (length, run))?;
        let tokens: usize = self.tokens.iter().map(Vec::len).sum();
        Some(self.program(&initialiser, (budget.beam_steps / tokens).clamp(TRIAL_WIDTH, MAX_WIDTH)))
    }

    fn program(&self, initialiser: &Initialiser, width: usize) -> Vec<Command> {
        let mut code = Vec::new();
        for &phrase in &self.dictionary.pieces {
            code.shift(1).add(code_of(phrase));
        }
        // A multiplying loop leaves its first cell zero, and that ends the row of codes.
        code.shift(1).extend(&initialiser.code);
        code.shift(-1 - isize::from(initialiser.row.pointer)).open().shift(-1).close().shift(1);

        let case = |(index, tokens): (usize, &Vec<Token>)| {
            let mut case = Vec::new();
            case.shift(2).open().shift(1).close();
            let path = Path::new(initialiser.window, initialiser.row, self.estimator.arithmetic);
            case.extend(path.round_trip(tokens, width));
            case.shift(-1).open().shift(-1).close().shift(-1);
            (code_of(index), case)
        };
        let mut cases: Vec<_> = self.tokens.par_iter().enumerate().map(case).collect();
        cases.sort_unstable_by_key(|&(value, _)| value);
        code.open();
        switch(&cases, &mut code);
        code.shift(1).close();
        code
    }
}
