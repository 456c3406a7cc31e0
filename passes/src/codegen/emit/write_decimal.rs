//! Chooses the idiom that prints a binary value in decimal, by its width and its range.

use std::ops::RangeInclusive;

use super::Emitter;
use super::values::LEFT;
use crate::brainfuck::dialect::Width;
use crate::codegen::choices::Topic;
use crate::codegen::idioms::DecimalRow;

impl Emitter<'_, '_> {
    pub(super) fn write_decimal(&mut self, length: usize, range: RangeInclusive<u32>) {
        let length = self.significant_digits(LEFT, length).max(1);
        if length == 1 {
            return self
                .write_digit_in_decimal(*range.start(), self.digits.mask().min(*range.end()));
        }
        let number = self.own(LEFT, length, None);
        if length == 2 && self.digits.cell == Width::W8 {
            self.tape.write_by_odometer(&number);
        } else {
            self.tape.write_decimal(&number);
        }
        number.into_iter().for_each(|cell| self.tape.release(cell));
    }

    fn write_digit_in_decimal(&mut self, least: u32, most: u32) {
        let key = LEFT.digit(0);
        let row = |number, sign| DecimalRow { number, sign, least, most };
        let own = self.values.get(key).cell.filter(|_| self.values.is_alone(key));
        let has_room = |&cell: &_| row(cell, 1).scratch().all(|it| self.tape.is_free(it));
        let (row, bias) = match own.filter(has_room) {
            Some(cell) if self.decide(Topic::WriteDecimal, true) => {
                (row(cell, 1), self.values.take(key).bias)
            }
            // A copy can be negated on the way, and the idiom for a negated number is shorter.
            _ => {
                let sign = if self.digits.wrap() { -1 } else { 1 };
                let cell = self.tape.claim_new();
                (row(cell, sign), self.add_into(key, cell, sign as u32))
            }
        };
        self.tape.write_by_division(row, bias);
        self.tape.release(row.number);
    }
}
