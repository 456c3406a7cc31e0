//! Evaluates a piecewise linear function of a byte, from a table that it uses up.
//!
//! Each piece has two cells: its length, and by how much its offset exceeds the next one's. The
//! argument counts the lengths down in turn, and moves over each piece that runs out. What is left
//! of the table then adds up to the value.

use super::Tape;
use crate::codegen::sketch::{Cell, Offset, Step};
use crate::flow::piecewise::Piecewise;

const PIECE_CELLS: Offset = 2;
/// The last piece must not run out. This is enough for that, and takes one command.
const LAST_LENGTH: u8 = u8::MAX;

/// The cells that follow the argument, when that is counted from the first piece's start.
pub fn piecewise_table(function: &Piecewise) -> Vec<u8> {
    let Piecewise { slope, pieces } = function;
    let last = pieces[pieces.len() - 1];
    let mut table = Vec::new();
    for pair in pieces.windows(2) {
        table.push(pair[1].start.wrapping_sub(pair[0].start));
        table.push(pair[0].offset.wrapping_sub(pair[1].offset));
    }
    // The lengths that are left fall short of this by the argument.
    let end = last.start.wrapping_add(LAST_LENGTH);
    table.extend([LAST_LENGTH, last.offset.wrapping_add(end.wrapping_mul(slope.cast_unsigned()))]);
    table
}

impl Tape {
    /// Takes the held cells of the argument and the table, and gives the cell of the value.
    ///
    /// `0 0 x table 0 0 -> 0 0 0 0… 0 f(x)`
    pub fn evaluate_table(&mut self, x: Cell, table_cells: Offset, slope: i8) -> Cell {
        let (near, far, length, change) = (x.at(-1), x.at(-2), x.at(1), x.at(2));
        let (stop, value) = (length.at(table_cells), change.at(table_cells));
        [near, far, stop, value].into_iter().for_each(|cell| _ = self.claim(cell));
        self.while_nonzero(x, |tape| {
            tape.add(length, -1);
            tape.if_zero_beside([length, x, near, far], |tape| {
                tape.step(Step::Clear(change));
                tape.move_to(x, change);
                tape.step(Step::Rebase { at: x, is: far });
            });
            tape.add(x, -1);
        });
        self.while_nonzero(length, |tape| {
            tape.repeat(length, |tape| tape.add(change, -i32::from(slope)));
            tape.move_to(change, change.at(PIECE_CELLS));
            tape.step(Step::Rebase { at: length.at(PIECE_CELLS), is: length });
        });
        self.step(Step::Rebase { at: length, is: stop });
        (far.offset..=stop.offset).for_each(|offset| self.release(Cell { offset, ..x }));
        value
    }
}
