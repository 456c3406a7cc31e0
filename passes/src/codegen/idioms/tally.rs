//! Idioms on tallies: rows with a 1 in as many records as their value. See [`super::rows`].

use super::{Rows, Tape};
use crate::codegen::sketch::{Cell, Step};
use crate::flow::rows::Row;

impl Rows {
    /// The tally must not go below zero.
    pub fn step(&self, tape: &mut Tape, tally: Row, by: i32) {
        self.to_end(tape, tally);
        (0..by).for_each(|record| tape.add(self.digit(tally, record), 1));
        (by..0).rev().for_each(|record| tape.add(self.digit(tally, record), -1));
        tape.step(Step::Rebase { at: self.digit(tally, by - 1), is: self.digit(tally, -1) });
        self.return_from_end(tape, tally);
    }

    pub fn lower_gap(&self, tape: &mut Tape, tally: Row) {
        self.to_end(tape, tally);
        tape.add(self.digit(tally, 0), 1);
        tape.add(self.digit(tally, -1), -1);
        tape.step(Step::Rebase { at: self.digit(tally, -2), is: self.digit(tally, -1) });
        self.return_from_end(tape, tally);
    }

    /// Copies the cell of another row that is just past the tally. Returns the cell that has it.
    pub fn fetch(&self, tape: &mut Tape, tally: Row, from: Row) -> Cell {
        let carrier = self.scratch_beside(tally);
        let scratch = if carrier == self.w { self.t } else { self.w };
        self.to_end(tape, tally);
        tape.copy_through(self.digit(from, 0), carrier, scratch);
        self.to_start(tape, tally, |tape| tape.move_to(carrier, self.at(carrier, -1)));
        carrier
    }

    /// Sets that cell to what is in `carrier`, if there is one, plus a constant.
    pub fn put(&self, tape: &mut Tape, tally: Row, into: Row, carrier: Option<Cell>, added: u32) {
        let element = self.digit(into, 0);
        self.walk(tape, self.digit(tally, 0), 1, |tape| {
            carrier.into_iter().for_each(|it| tape.move_to(it, self.at(it, 1)));
        });
        tape.step(Step::Clear(element));
        carrier.into_iter().for_each(|it| tape.move_to(it, element));
        tape.add_constants_counting(&[(element, added)], Some(self.scratch_beside(into)));
        self.return_from_end(tape, tally);
    }
}
