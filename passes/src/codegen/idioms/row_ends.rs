//! The way to the end of a row and back. Where one operation finishes at the end and the next
//! starts there, both ways are left out.

use super::{Rows, Tape};
use crate::codegen::sketch::{Cell, Offset, Step};
use crate::flow::rows::Row;

/// How many steps a scan has.
const SCAN: usize = 3;

impl Rows {
    /// Goes to the first record that the row does not reach.
    pub fn to_end(&self, tape: &mut Tape, row: Row) {
        if !self.take_back_return(tape, row) {
            tape.scan(self.digit(row, 0), self.stride);
        }
    }

    /// Goes back from exactly that record.
    pub(super) fn return_from_end(&self, tape: &mut Tape, row: Row) {
        tape.scan(self.digit(row, -1), -self.stride);
        tape.returned_at = Some(tape.sketch.steps.len());
    }

    /// Drops the last steps if they are such a way back.
    fn take_back_return(&self, tape: &mut Tape, row: Row) -> bool {
        let steps = &mut tape.sketch.steps;
        let has_returned = tape.returned_at == Some(steps.len())
            && steps.last().is_some_and(|it| it.0 == Step::Close(self.digit(row, -1)));
        if has_returned {
            steps.truncate(steps.len() - SCAN);
            tape.returned_at = None;
        }
        has_returned
    }

    /// Closes a loop on the row's first digit, which opened at this step. If its body starts and
    /// ends at the end of the row, it tests the top digit instead. It is left only when the row is
    /// empty, and the end is then the start.
    pub fn close_loop(&self, tape: &mut Tape, row: Row, opening: usize) {
        let (first, top) = (self.digit(row, 0), self.digit(row, -1));
        let to_end = [
            Step::Open(first),
            Step::Rebase { at: self.digit(row, 1), is: first },
            Step::Close(first),
        ];
        let body = tape.sketch.steps[opening + 1..].iter().map(|it| &it.0);
        if !body.take(SCAN).eq(&to_end) || !self.take_back_return(tape, row) {
            return tape.step(Step::Close(first));
        }
        let (before, rest) = tape.sketch.steps.split_at_mut(opening);
        rest[0].0 = Step::Open(top);
        rest[..=SCAN].rotate_left(1);
        // At the start of a program the row's length is known.
        if before.iter().all(|it| matches!(it.0, Step::Add(..))) {
            let is_set = |cell: Cell| before.iter().any(|it| it.0.cell() == Some(cell));
            let length = (0..).take_while(|&record| is_set(self.digit(row, record))).count();
            rest[..SCAN].iter_mut().for_each(|it| it.0 = Step::Add(first, 0));
            rest[0].0 = Step::Rebase { at: self.digit(row, length as Offset - 1), is: top };
        }
        tape.step(Step::Close(top));
    }
}
