//! Estimating how well an opening suits a text, and keeping the most promising.

use fxhash::FxHashSet;

use super::arithmetic::Arithmetic;
use super::path;
use super::script::{self, Token};
use super::window::{Room, Row, Window};
use crate::brainfuck::Command;
use crate::golf::code::Code;

/// Code that fills the tape before the first byte is printed, and the cells that it leaves.
#[derive(Clone)]
pub struct Opening {
    pub code: Vec<Command>,
    pub window: Window,
    pub row: Row,
    /// About how long the whole program would be.
    pub estimate: usize,
}

/// What an opening leaves: every cell that it visited, and two indices among them.
#[derive(Clone, Copy)]
pub struct Filled<'a> {
    pub cells: &'a [u8],
    pub start: usize,
    pub pointer: usize,
}

/// More than any estimate.
pub const NO_LIMIT: usize = 1 << 40;

pub struct Judge {
    /// The bytes to print, or pieces of them from all over a long text.
    pub sample: Vec<u8>,
    /// How many bytes the sample stands for.
    pub bytes: usize,
    /// The most that the way to a byte can cost.
    dearest: usize,
    pub arithmetic: Arithmetic,
    pub room: Room,
    pub tidy: bool,
}

impl Judge {
    const SAMPLE: usize = 384;
    const PIECE: usize = 48;

    pub fn new(tokens: &[Token], arithmetic: Arithmetic, room: Room, tidy: bool) -> Self {
        let mut sample: Vec<u8> = tokens.iter().filter_map(|token| token.value()).collect();
        // A byte printed again costs the same after every opening.
        sample.dedup();
        let bytes = sample.len();
        if bytes > Self::SAMPLE {
            let parts = sample.chunks(bytes.div_ceil(Self::SAMPLE / Self::PIECE));
            sample = parts.flat_map(|part| part.iter().take(Self::PIECE)).copied().collect();
        }
        // A transfer reaches any byte, but the longer the text, the more it misses the emptied cell.
        // Loops have no transfers.
        let dearest = if script::is_mostly_loops(tokens) {
            usize::MAX
        } else {
            (10 + sample.len() / 12).min(15)
        };
        Self { sample, bytes, dearest, arithmetic, room, tidy }
    }

    /// Whether openings are of use that wrap round, and stray over many cells.
    pub fn takes_any_opening(&self) -> bool {
        self.arithmetic == Arithmetic::Wrapping && !self.tidy
    }

    /// About how long the program is that goes on from an opening of `length`, if below `limit`.
    pub fn estimate(
        &self,
        length: usize,
        window: &Window,
        row: Row,
        limit: usize,
    ) -> Option<usize> {
        let (bytes, sampled) = (self.bytes.max(1), self.sample.len().max(1));
        let length = length
            + if self.tidy { row.cells.iter().filter(|&&value| value != 0).count() } else { 0 };
        let allowed = limit.checked_sub(length)? * sampled / bytes;
        let path = path::greedy(window, row, self.arithmetic, &self.sample, self.dearest, allowed)?;
        Some(length + path * bytes / sampled).filter(|&estimate| estimate < limit)
    }

    /// Weighs an opening of `length` commands, with the moves ahead of it that keep it on the tape.
    /// The code is only asked for if the estimate is below `limit`.
    pub fn weigh(
        &self,
        filled: Filled,
        length: usize,
        limit: usize,
        write: impl FnOnce(&mut Vec<Command>),
    ) -> Option<Opening> {
        let lead_in = if self.room.leftwards { 0 } else { filled.start };
        let (window, row) = Window::new(filled.cells, filled.pointer, self.room)?;
        let estimate = self.estimate(lead_in + length, &window, row, limit)?;
        let mut code = Vec::with_capacity(lead_in + length);
        write(code.shift(lead_in as isize));
        Some(Opening { code, window, row, estimate })
    }
}

/// The best openings so far, each with a tape of its own.
pub struct Pool {
    openings: Vec<Opening>,
    capacity: usize,
    /// An estimate must be below this to get in.
    pub limit: usize,
}

impl Pool {
    pub fn new(capacity: usize) -> Self {
        Self { openings: Vec::new(), capacity, limit: NO_LIMIT }
    }

    /// An empty pool with the same standards, for one of several jobs that run at once.
    pub fn branch(&self) -> Self {
        Self { openings: Vec::new(), ..*self }
    }

    pub fn extend(&mut self, openings: impl IntoIterator<Item = Opening>) {
        for opening in openings {
            if opening.estimate < self.limit {
                self.openings.push(opening);
            }
            if self.openings.len() >= 2 * self.capacity {
                self.trim();
            }
        }
    }

    pub fn trim(&mut self) {
        self.openings.sort_by_key(|opening| opening.estimate);
        let mut seen = FxHashSet::default();
        self.openings.retain(|opening| seen.insert(opening.row.fingerprint(0)));
        self.openings.truncate(self.capacity);
        if let Some(last) = self.openings.get(self.capacity - 1) {
            self.limit = last.estimate;
        }
    }

    /// The best first.
    pub fn into_openings(mut self) -> Vec<Opening> {
        self.trim();
        self.openings
    }
}
