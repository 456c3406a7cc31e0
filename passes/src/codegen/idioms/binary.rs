//! Idioms on binary rows, where they differ from those of [`super::rows`]: 0 has no digit.

use super::{Rows, Tape};
use crate::codegen::sketch::{Cell, Step};
use crate::flow::rows::Row;

impl Rows {
    /// The lowest bit goes to a cell, if one is given, and the others move down.
    pub fn halve(&self, tape: &mut Tape, row: Row, low_bit: Option<Cell>) {
        let (x, next) = (self.digit(row, 0), self.digit(row, 1));
        match low_bit {
            Some(bit) => Self::drain(tape, x, |_| {}, |tape| tape.add(bit, 1)),
            None => tape.step(Step::Clear(x)),
        }
        self.walk(tape, next, 1, |tape| tape.move_to(next, x));
        self.return_from_end(tape, row);
    }

    /// Adds the lowest bit to a cell.
    pub fn peek_bit(&self, tape: &mut Tape, row: Row, to: Cell) {
        let (x, w) = (self.digit(row, 0), self.scratch_beside(row));
        let both = |tape: &mut Tape| [w, to].into_iter().for_each(|cell| tape.add(cell, 1));
        Self::drain(tape, x, |tape| tape.add(w, 1), both);
        tape.move_to(w, x);
    }
}
