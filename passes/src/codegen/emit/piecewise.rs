//! Lays out the argument of a piecewise function with its table, which one loop fills.

use super::Emitter;
use super::values::LEFT;
use crate::codegen::idioms::piecewise_table;
use crate::codegen::sketch::Offset;
use crate::flow::piecewise::Piecewise;

impl Emitter<'_, '_> {
    pub(super) fn piecewise(&mut self, function: &Piecewise) {
        let (key, x) = (LEFT.digit(0), self.tape.new_cell());
        self.move_or_copy(key, x);
        let claim = |(value, offset): (u8, Offset)| (self.tape.claim(x.at(offset)), value.into());
        let table: Vec<_> = piecewise_table(function).into_iter().zip(1..).map(claim).collect();
        self.rebias(&[(key, function.pieces[0].start.into())], &table);
        self.values.take(key);
        let value = self.tape.evaluate_table(x, table.len() as Offset, function.slope);
        self.give(0, &[value]);
    }
}
