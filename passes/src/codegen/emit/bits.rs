//! Bitwise operations and shifts. A mask or a shift that is constant becomes a division.

use super::Emitter;
use super::values::{LEFT, Output, Owner, RESULT, RIGHT, Slot};
use crate::codegen::idioms::Bitwise;

impl Emitter<'_, '_> {
    pub(super) fn bitwise(&mut self, operation: Bitwise, output: Output) {
        let ones = self.digits.mask();
        for digit in 0..output.length {
            let (mut left, mut right) = (LEFT.digit(digit), RIGHT.digit(digit));
            if self.constant(left).is_some() {
                std::mem::swap(&mut left, &mut right);
            }
            let slot = match (operation, self.constant(right)) {
                (Bitwise::And, Some(0)) => Slot::constant(0),
                (Bitwise::Or, Some(mask)) if mask == ones => Slot::constant(ones),
                (Bitwise::Or | Bitwise::Xor, Some(0)) => self.values.take(left),
                (Bitwise::And, Some(mask)) if mask == ones => self.values.take(left),
                (Bitwise::And, Some(mask)) if (mask + 1).is_power_of_two() => {
                    self.divide_by_constant(left, mask + 1, false).1
                }
                (Bitwise::Xor, Some(mask)) if mask == ones => {
                    let cell = self.claim_for(Some(output.variable.digit(digit)));
                    self.tape.add_constants(&[(cell, ones)]);
                    self.repeat(left, |tape| tape.add(cell, -1));
                    Slot::of(cell)
                }
                _ => {
                    let [a, b] = [left, right].map(|key| self.own_exact(key));
                    self.tape.bitwise(operation, a, b);
                    self.tape.release(b);
                    Slot::of(a)
                }
            };
            self.values.set(RESULT.digit(digit), slot);
        }
    }

    pub(super) fn shift_left(&mut self, output: Output) {
        let number = self.own(LEFT, output.length, Some(output.variable));
        self.repeat(RIGHT.digit(0), |tape| tape.double(&number, None));
        self.give(0, &number);
    }

    pub(super) fn shift_right(&mut self, output: Output, length: usize) {
        if let Some(count) = self.constant(RIGHT.digit(0)) {
            return self.shift_right_by(count, output, length);
        }
        // Doubling by the rest of the width leaves the result in the digits above the word.
        let length = self.digits.count(self.flow.word.bits());
        let mut number = self.own(LEFT, length, None);
        let result = self.claim_result(output);
        number.extend_from_slice(&result);
        let count = self.tape.claim_new();
        self.tape.add_constants(&[(count, self.flow.word.bits())]);
        self.repeat(RIGHT.digit(0), |tape| tape.add(count, -1));
        self.tape.repeat(count, |tape| tape.double(&number, None));
        self.tape.release(count);
        number[..length].iter().for_each(|&cell| self.tape.discard(cell));
        self.give(0, &result);
    }

    /// Each digit's quotient stays, and its remainder goes to the top of the digit below.
    fn shift_right_by(&mut self, count: u32, output: Output, length: usize) {
        let (skipped, bits) = ((count / self.digits.bits) as usize, count % self.digits.bits);
        if bits == 0 {
            return (0..output.length).for_each(|digit| self.pass_on(digit + skipped, digit));
        }
        let used =
            self.significant_digits(LEFT, length).saturating_sub(skipped).min(output.length + 1);
        for digit in 0..used {
            let (quotient, remainder) = self.divide_by_constant(
                LEFT.digit(digit + skipped),
                1 << bits,
                digit < output.length,
            );
            let carried = Owner::Input(3).digit(digit);
            self.values.set(RESULT.digit(digit), quotient);
            self.values.set(carried, remainder);
            if let Some(below) =
                digit.checked_sub(1).and_then(|below| self.values.get(RESULT.digit(below)).cell)
            {
                let weight = 1 << (self.digits.bits - bits);
                self.repeat(carried, |tape| tape.add_constants(&[(below, weight)]));
            }
        }
    }
}
