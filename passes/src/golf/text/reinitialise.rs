//! Gives a long text a new initialiser part-way, on fresh cells, where the bytes that it uses
//! change.

use super::arithmetic::Arithmetic;
use super::estimate::{Estimator, NO_LIMIT, Shortlist};
use super::initialisers::multiply::{self, Objective};
use super::path::Path;
use super::token::Token;
use super::window::TapeLimits;
use crate::brainfuck::Command;
use crate::golf::emit::Emit;

/// Steps of annealing: for a probe of every section, and for a search where the probe gains.
const PROBE_STEPS: usize = 150;
const SEARCH_STEPS: usize = 1500;
/// In a long text, the searches may cost about as much again as the probes do.
const SECTIONS_TO_A_SEARCH: usize = SEARCH_STEPS / PROBE_STEPS;
/// The searches allowed besides, so that a text of a few sections is not rationed.
const FREE_SEARCHES: usize = 16;
/// A new initialiser is fitted to the sample that it is estimated on, so it must win by a tenth.
const MARGIN_DIVISOR: usize = 10;

pub struct Reinitialiser {
    arithmetic: Arithmetic,
    sections: usize,
    searches: usize,
}

impl Reinitialiser {
    pub fn new(arithmetic: Arithmetic) -> Self {
        Self { arithmetic, sections: 0, searches: 0 }
    }

    /// Moves on to a new initialiser, right of all cells used so far, if that suits `section`
    /// better.
    pub fn consider(&mut self, path: &mut Path, section: &[Token], code: &mut Vec<Command>) {
        self.sections += 1;
        let Some((&window, row)) = path.position() else { return };
        let (beyond, cells) = window.fresh;
        if cells < usize::from(window.len) {
            return;
        }
        let estimator =
            Estimator::new(section, self.arithmetic, TapeLimits { leftwards: false, cells }, false);
        let moves = window.offset(row.pointer, window.len - 1) + beyond as isize;
        let current = estimator.estimate(0, &window, row, NO_LIMIT).unwrap_or(NO_LIMIT);

        let to_beat = (current - current / MARGIN_DIVISOR).saturating_sub(moves as usize);

        let mut shortlist = Shortlist::new(1);
        multiply::anneal(&estimator, Objective::Estimate, 0, PROBE_STEPS, &mut shortlist);
        shortlist.trim();
        if shortlist.limit < current
            && self.searches < FREE_SEARCHES + self.sections / SECTIONS_TO_A_SEARCH
        {
            multiply::anneal(&estimator, Objective::CheapCells, 1, SEARCH_STEPS, &mut shortlist);
            self.searches += 1;
        }
        if let Some(fresh) =
            shortlist.into_initialisers().first().filter(|it| it.estimate < to_beat)
        {
            code.shift(moves).extend_from_slice(&fresh.code);
            *path = Path::new(fresh.window, fresh.row, self.arithmetic);
        }
    }
}
