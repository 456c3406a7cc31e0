//! The smaller and the larger of two digits, by counting both down together.

use super::Emitter;
use super::values::{LEFT, Output, RIGHT};
use crate::codegen::choices::Topic;
use crate::codegen::sketch::Step;

impl Emitter<'_, '_> {
    /// `0 x n 0 -> 0 0 0 0`. Each step of n counts for the larger, and each that x can follow for
    /// the smaller. What is left of x goes to the larger too.
    pub(super) fn order(&mut self, outputs: [Option<Output>; 2]) {
        let [first, second] =
            self.pick(Topic::Operand, &[[LEFT, RIGHT], [RIGHT, LEFT]]).map(|it| it.digit(0));
        let own = self.values.get(first).cell.filter(|_| self.values.is_alone(first));
        let row @ [landing, x, n, beyond] =
            own.and_then(|cell| self.row_around(cell)).unwrap_or_else(|| {
                let landing = self.tape.new_cell();
                [0, 1, 2, 3].map(|offset| landing.at(offset))
            });
        row.into_iter()
            .filter(|&cell| Some(cell) != own)
            .for_each(|cell| _ = self.tape.claim(cell));
        let bias =
            if Some(x) == own { self.values.take(first).bias } else { self.add_into(first, x, 1) };
        let rest = self.add_into(second, n, 1);
        self.tape.add_constants(&[(x, bias), (n, rest)]);

        let [smaller, larger] = outputs.map(|it| Some(self.claim_for(Some(it?.variable.digit(0)))));
        self.tape.count_to_zero_tallying(row, -1, smaller, larger);
        match larger {
            Some(larger) => self.tape.move_to(x, larger),
            None => self.tape.step(Step::Clear(x)),
        }
        self.release_all([landing, x, n, beyond]);
        self.give(0, smaller.as_slice());
        self.give(1, larger.as_slice());
    }
}
