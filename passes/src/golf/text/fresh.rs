//! Leaves a long text's cells behind for a new opening, where the text changes its character.

use super::arithmetic::Arithmetic;
use super::judge::{Judge, NO_LIMIT, Pool};
use super::openings::layout::{self, Aim};
use super::path::Path;
use super::script::Token;
use super::window::Room;
use crate::brainfuck::Command;
use crate::golf::code::Code;

/// Steps of annealing: for a first look at a section, and for a search in earnest.
const GLANCE: usize = 150;
const SEARCH: usize = 1500;
/// In a long text, the searches may cost about as much again as the glances do.
const SECTIONS_TO_A_SEARCH: usize = SEARCH / GLANCE;
const FREE_SEARCHES: usize = 16;

pub struct Scout {
    arithmetic: Arithmetic,
    sections: usize,
    searches: usize,
}

impl Scout {
    pub fn new(arithmetic: Arithmetic) -> Self {
        Self { arithmetic, sections: 0, searches: 0 }
    }

    /// Moves on to a new opening, right of all cells used so far, if that suits `section` better.
    pub fn consider(&mut self, path: &mut Path, section: &[Token], code: &mut Vec<Command>) {
        self.sections += 1;
        let Some((&window, row)) = path.resting_place() else { return };
        let (beyond, cells) = window.fresh;
        if cells < usize::from(window.len) {
            return;
        }
        let judge = Judge::new(section, self.arithmetic, Room { leftwards: false, cells }, false);
        let journey = window.offset(row.pointer, window.len - 1) + beyond as isize;
        let staying = judge.estimate(0, &window, row, NO_LIMIT).unwrap_or(NO_LIMIT);
        // The fresh opening is fitted to the very sample it is judged on, so it must win clearly.
        let to_beat = (staying - staying / 10).saturating_sub(journey as usize);

        let mut pool = Pool::new(1);
        layout::anneal(&judge, Aim::Estimate, 0, GLANCE, &mut pool);
        pool.trim();
        if pool.limit < staying
            && self.searches < FREE_SEARCHES + self.sections / SECTIONS_TO_A_SEARCH
        {
            layout::anneal(&judge, Aim::CheapCells, 1, SEARCH, &mut pool);
            self.searches += 1;
        }
        if let Some(fresh) = pool.into_openings().first().filter(|it| it.estimate < to_beat) {
            code.shift(journey).extend_from_slice(&fresh.code);
            *path = Path::new(fresh.window, fresh.row, self.arithmetic);
        }
    }
}
