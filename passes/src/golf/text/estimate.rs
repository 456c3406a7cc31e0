//! Estimates the length of the program that an initialiser leads to, by a greedy path through a
//! sample of the text, and keeps the initialisers with the lowest estimates.

use fxhash::FxHashSet;

use super::arithmetic::Arithmetic;
use super::path;
use super::token::{self, Token};
use super::window::{Row, TapeLimits, Window};
use crate::brainfuck::Command;
use crate::golf::emit::Emit;

/// Emit that fills the tape before the first byte is printed, and the cells that it leaves.
#[derive(Clone)]
pub struct Initialiser {
    pub code: Vec<Command>,
    pub window: Window,
    pub row: Row,
    /// About how long the whole program would be.
    pub estimate: usize,
}

/// What an initialiser leaves: every cell that it visited, and two indices among them.
#[derive(Clone, Copy)]
pub struct Filled<'a> {
    pub cells: &'a [u8],
    pub start: usize,
    pub pointer: usize,
}

/// More than any estimate, with room to add to it in a 32-bit `usize`.
pub const NO_LIMIT: usize = 1 << 30;

pub struct Estimator {
    /// The bytes to print, or pieces of them from all over a long text.
    pub sample: Vec<u8>,
    /// How many bytes the sample stands for.
    pub bytes: usize,
    /// The most that the way to a byte can cost.
    max_byte_cost: usize,
    pub arithmetic: Arithmetic,
    pub limits: TapeLimits,
    pub tidy: bool,
}

impl Estimator {
    /// A longer text is sampled in eight pieces, which bounds the time of an estimate.
    const SAMPLE: usize = 384;
    const PIECE: usize = 48;
    /// A transfer reaches any byte in about this many commands. It also empties a cell, which costs
    /// one more for each `BYTES_PER_EXTRA` bytes of text, up to `MAX_TRANSFER_COST`. All are
    /// empirical.
    const TRANSFER_COST: usize = 10;
    const BYTES_PER_EXTRA: usize = 12;
    const MAX_TRANSFER_COST: usize = 15;

    pub fn new(tokens: &[Token], arithmetic: Arithmetic, limits: TapeLimits, tidy: bool) -> Self {
        let mut sample: Vec<u8> = tokens.iter().filter_map(|token| token.value()).collect();
        // A byte printed again costs the same after every initialiser.
        sample.dedup();
        let bytes = sample.len();
        if bytes > Self::SAMPLE {
            let parts = sample.chunks(bytes.div_ceil(Self::SAMPLE / Self::PIECE));
            sample = parts.flat_map(|part| part.iter().take(Self::PIECE)).copied().collect();
        }

        // Loops have no transfers.
        let max_byte_cost = if token::is_mostly_loops(tokens) {
            usize::MAX
        } else {
            (Self::TRANSFER_COST + sample.len() / Self::BYTES_PER_EXTRA)
                .min(Self::MAX_TRANSFER_COST)
        };
        Self { sample, bytes, max_byte_cost, arithmetic, limits, tidy }
    }

    /// Whether initialisers may wrap round and spread over many cells.
    pub fn takes_any_initialiser(&self) -> bool {
        self.arithmetic == Arithmetic::Wrapping && !self.tidy
    }

    /// About how long the program is that goes on from an initialiser of `length`, if below
    /// `limit`.
    pub fn estimate(
        &self,
        length: usize,
        window: &Window,
        row: Row,
        limit: usize,
    ) -> Option<usize> {
        let (bytes, sampled) = (self.bytes.max(1) as u64, self.sample.len().max(1) as u64);
        let length = length
            + if self.tidy { row.cells.iter().filter(|&&value| value != 0).count() } else { 0 };
        let allowed = limit.checked_sub(length)? as u64 * sampled;
        let allowed = if limit < NO_LIMIT { allowed / bytes } else { allowed };
        let path =
            path::greedy(window, row, self.arithmetic, &self.sample, self.max_byte_cost, allowed)?;
        let estimate = (length as u64 + path * bytes / sampled).min(NO_LIMIT as u64 - 1);
        Some(estimate as usize).filter(|&estimate| estimate < limit)
    }

    /// Estimates an initialiser of `length` commands, with the moves ahead of it that keep it on
    /// the tape. The code is only asked for if the estimate is below `limit`.
    pub fn evaluate(
        &self,
        filled: Filled,
        length: usize,
        limit: usize,
        write: impl FnOnce(&mut Vec<Command>),
    ) -> Option<Initialiser> {
        let lead_in = if self.limits.leftwards { 0 } else { filled.start };
        let (window, row) = Window::new(filled.cells, filled.pointer, self.limits)?;
        let estimate = self.estimate(lead_in + length, &window, row, limit)?;
        let mut code = Vec::with_capacity(lead_in + length);
        write(code.shift(lead_in as isize));
        Some(Initialiser { code, window, row, estimate })
    }
}

/// The best initialisers so far, each with a tape of its own.
pub struct Shortlist {
    initialisers: Vec<Initialiser>,
    capacity: usize,
    /// An estimate must be below this to get in.
    pub limit: usize,
}

impl Shortlist {
    pub fn new(capacity: usize) -> Self {
        Self { initialisers: Vec::new(), capacity, limit: NO_LIMIT }
    }

    /// An empty shortlist with the same limit, for one of several jobs that run at once.
    pub fn branch(&self) -> Self {
        Self { initialisers: Vec::new(), ..*self }
    }

    pub fn extend(&mut self, initialisers: impl IntoIterator<Item = Initialiser>) {
        for initialiser in initialisers {
            if initialiser.estimate < self.limit {
                self.initialisers.push(initialiser);
            }
            if self.initialisers.len() >= 2 * self.capacity {
                self.trim();
            }
        }
    }

    pub fn trim(&mut self) {
        self.initialisers.sort_by_key(|initialiser| initialiser.estimate);
        let mut seen = FxHashSet::default();
        self.initialisers.retain(|initialiser| seen.insert(initialiser.row.fingerprint(0)));
        self.initialisers.truncate(self.capacity);
        if let Some(last) = self.initialisers.get(self.capacity - 1) {
            self.limit = last.estimate;
        }
    }

    /// The best first.
    pub fn into_initialisers(mut self) -> Vec<Initialiser> {
        self.trim();
        self.initialisers
    }
}
