//! Compares two digits by counting both down together, which gives the smaller as well.

use super::Emitter;
use super::values::{Key, LEFT, Output, RIGHT, Slot};
use crate::codegen::choices::Topic;
use crate::codegen::sketch::{Cell, Step};

impl Emitter<'_, '_> {
    /// `0 x n 0 -> 0 0 0 0`. Each step of n counts for the larger, and each that x can follow for
    /// the smaller. What is left of x goes to the larger too.
    pub(super) fn order(&mut self, outputs: [Option<Output>; 2]) {
        let operands = self.pick(Topic::Operand, &[[LEFT, RIGHT], [RIGHT, LEFT]]);
        let [first, second] = operands.map(|it| it.digit(0));
        let (cell, bias) = self.own_biased(second, None);
        self.values.set(second, Slot { cell: Some(cell), bias });
        let row @ [landing, x, n, beyond] = self.line_up([first, second]);
        let [smaller, larger] = outputs.map(|it| self.claim_output(it));
        self.tape.count_to_zero_tallying(row, smaller, larger);
        match larger {
            Some(larger) => self.tape.move_to(x, larger),
            None => self.tape.step(Step::Clear(x)),
        }
        self.release_all([landing, x, n, beyond]);
        self.give(0, smaller.as_slice());
        self.give(1, larger.as_slice());
    }

    /// `0 x n 0 -> 0 max(x-n,0) 0 0`. If n lives on, it does so in a count of its steps.
    pub(super) fn excess(&mut self, smaller: Option<Output>) {
        let row @ [landing, x, n, beyond] = self.line_up([LEFT, RIGHT].map(|it| it.digit(0)));
        let (tally, smaller) = (self.claim_for_sharers(n), self.claim_output(smaller));
        self.tape.count_to_zero_tallying(row, smaller, tally);
        self.values.update(n, |slot| Slot { cell: tally, ..slot });
        self.release_all([landing, n, beyond]);
        self.give(0, &[x]);
        self.give(1, smaller.as_slice());
    }

    fn claim_output(&mut self, output: Option<Output>) -> Option<Cell> {
        Some(self.claim_for(Some(output?.variable.digit(0))))
    }

    /// Takes two digits exactly, as `0 x n 0`, and holds those cells. Only n may be shared.
    fn line_up(&mut self, [first, second]: [Key; 2]) -> [Cell; 4] {
        let own = self.values.get(first).cell.filter(|_| self.values.is_alone(first));
        let row @ [landing, x, n, beyond] =
            own.and_then(|cell| self.row_around(cell)).unwrap_or_else(|| {
                let landing = self.tape.new_cell();
                [0, 1, 2, 3].map(|offset| landing.at(offset))
            });
        self.move_or_copy(first, x);
        match self.values.get(second) {
            Slot { cell: Some(cell), .. } => self.relocate(cell, n),
            Slot { bias, .. } => {
                self.values.set(second, Slot { cell: Some(self.tape.claim(n)), bias })
            }
        }
        self.rebias(&[(first, 0), (second, 0)], &[]);
        [first, second].into_iter().for_each(|key| _ = self.values.take(key));
        [landing, beyond].into_iter().for_each(|cell| _ = self.tape.claim(cell));
        row
    }
}
