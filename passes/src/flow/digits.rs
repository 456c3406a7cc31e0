//! How a word is spread over cells.

use crate::brainfuck::dialect::Width;
use crate::flow::{Flow, Value, mask_of};

/// A number is a row of digits, one to a cell, least significant first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digits {
    pub cell: Width,
    /// The size of one digit.
    pub bits: u32,
}

impl Digits {
    /// Brainfuck takes steps in proportion to a cell's value, so a 32-bit word is four bytes even
    /// where a cell could hold more.
    pub fn new(word: Width, cell: Width) -> Self {
        Self { cell, bits: if word == Width::W32 { 8 } else { cell.bits() } }
    }

    /// Whether a digit fills its cell and so wraps by itself. If not, no cell may be negative
    /// when a loop counts it down.
    pub fn wrap(self) -> bool {
        self.bits == self.cell.bits()
    }

    /// The largest digit.
    pub fn mask(self) -> u32 {
        mask_of(self.bits)
    }

    pub fn count(self, bits: u32) -> usize {
        bits.div_ceil(self.bits).max(1) as usize
    }

    pub fn count_of(self, flow: &Flow, value: Value) -> usize {
        self.count(flow.bits_of(value))
    }

    /// One digit of a constant.
    pub fn of(self, constant: u32, index: usize) -> u32 {
        constant.unbounded_shr(index as u32 * self.bits) & self.mask()
    }
}
