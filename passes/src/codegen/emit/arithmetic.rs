//! Chooses the idiom for a sum or a product, by the widths and constants of its operands.

use smallvec::SmallVec;

use super::Emitter;
use super::values::{LEFT, Output, Owner, RESULT, RIGHT, Slot};
use crate::codegen::choices::Topic;
use crate::codegen::idioms::Number;

impl Emitter<'_, '_> {
    /// An input's value, if its first `length` digits are known.
    fn constant_number(&self, owner: Owner, length: usize) -> Option<u32> {
        (0..length).rev().try_fold(0u32, |number, digit| {
            Some(number.unbounded_shl(self.digits.bits) | self.constant(owner.digit(digit))?)
        })
    }

    fn swap_inputs(&mut self, length: usize) {
        (0..length).for_each(|digit| self.values.swap(LEFT.digit(digit), RIGHT.digit(digit)));
    }

    pub(super) fn add(&mut self, output: Output, mut sign: i32) {
        let length = output.length;
        // The sum builds up in the left operand's cells, so that should be the one that dies.
        let preference = |owner: Owner| {
            let (key, home) = (owner.digit(0), self.home(output.variable.digit(0)));
            let is_alone = self.values.is_alone(key);
            let is_home =
                is_alone && home.is_some_and(|home| home.cell == self.values.get(key).cell);
            (
                self.constant_number(owner, length).is_none(),
                self.significant_digits(owner, length),
                is_alone,
                is_home,
            )
        };
        let (left, right) = (preference(LEFT), preference(RIGHT));
        if sign > 0
            && if left.0 && right.0 { self.decide(Topic::Operand, right > left) } else { right.0 }
        {
            self.swap_inputs(length);
        }
        if let Some(constant) =
            self.constant_number(RIGHT, length).filter(|_| length > 1 || !self.digits.wrap())
        {
            let digits = self.digits;
            let work = |value: u32| (0..length).map(|digit| digits.of(value, digit)).sum::<u32>();
            if work(constant.wrapping_neg()) < work(constant) {
                sign = -sign;
                (0..length).for_each(|digit| {
                    self.values.set(
                        RIGHT.digit(digit),
                        Slot::constant(digits.of(constant.wrapping_neg(), digit)),
                    )
                });
            }
        }
        let untouched =
            (0..length).take_while(|&digit| self.constant(RIGHT.digit(digit)) == Some(0)).count();
        (0..untouched).for_each(|digit| self.pass_on(digit, digit));
        let top = length - 1;
        if let Some(constant) =
            self.constant(RIGHT.digit(top)).filter(|_| untouched == top && self.digits.wrap())
        {
            let slot = self.values.take(LEFT.digit(top));
            return self
                .values
                .set(RESULT.digit(top), slot.plus(constant.wrapping_mul(sign as u32)));
        }
        let own = |digit| self.own_biased(LEFT.digit(digit), Some(output.variable.digit(digit)));
        let mut biased: SmallVec<[_; 4]> = (untouched..length).map(own).collect();
        let sum: Number = biased.iter().map(|it| it.0).collect();
        // Nothing tests the top digit for a carry, so it can keep a bias.
        let mut top_bias = if self.digits.wrap() { biased.pop().map_or(0, |top| top.1) } else { 0 };
        self.tape.add_constants(&biased);
        for (index, digit) in (untouched..length).enumerate() {
            if digit == top && self.digits.wrap() {
                top_bias = top_bias.wrapping_add(self.add_into(
                    RIGHT.digit(digit),
                    sum[index],
                    sign as u32,
                ));
            } else {
                self.repeat(RIGHT.digit(digit), |tape| tape.count(&sum[index..], sign, None));
            }
            self.values.set(
                RESULT.digit(digit),
                Slot::of(sum[index]).plus(if digit == top { top_bias } else { 0 }),
            );
        }
    }

    /// For wrapping digits, and a factor of one digit.
    pub(super) fn add_multiple(&mut self, output: Output, factor: u32) {
        let top = output.length - 1;
        let mut sum = self.own(LEFT, top, Some(output.variable));
        let (cell, bias) = self.own_biased(LEFT.digit(top), Some(output.variable.digit(top)));
        sum.push(cell);
        for digit in 0..top {
            self.repeat(RIGHT.digit(digit), |tape| {
                tape.repeat_times(factor, |tape| tape.count(&sum[digit..], 1, None))
            });
        }
        let rest = self.add_into(RIGHT.digit(top), cell, factor);
        self.give(0, &sum[..top]);
        self.values.set(RESULT.digit(top), Slot::of(cell).plus(bias).plus(rest));
    }

    /// Subtracts each digit on its own, from whichever operand dies.
    pub(super) fn differ(&mut self, output: Output) {
        if !self.digits.wrap() {
            return self.add(output, -1);
        }
        let dies = |owner: Owner| self.values.is_alone(owner.digit(0));
        if self.decide(Topic::Operand, dies(RIGHT) && !dies(LEFT)) {
            self.swap_inputs(output.length);
        }
        for digit in 0..output.length {
            let (left, right) = (LEFT.digit(digit), RIGHT.digit(digit));
            if self.constant(left).is_some() {
                self.values.swap(left, right);
            }
            let difference = match self.constant(right) {
                Some(constant) => self.values.take(left).plus(constant.wrapping_neg()),
                None => {
                    let (cell, bias) = self.own_biased(left, None);
                    Slot::of(cell).plus(bias).plus(self.add_into(right, cell, u32::MAX))
                }
            };
            self.values.set(RESULT.digit(digit), difference);
        }
    }

    pub(super) fn multiply(&mut self, output: Output) {
        let length = output.length;
        let weight = |owner: Owner| {
            let digits = (0..length).filter(|&digit| self.constant(owner.digit(digit)) != Some(0));
            (
                digits.count(),
                self.constant_number(owner, length).is_none(),
                self.values.is_alone(owner.digit(0)),
            )
        };
        if weight(LEFT) < weight(RIGHT) {
            self.swap_inputs(length);
        }
        let places: SmallVec<[_; 4]> =
            (0..length).filter(|&digit| self.constant(RIGHT.digit(digit)) != Some(0)).collect();
        match places[..] {
            [] => {}
            [place] => self.multiply_by_digit(output, place),
            _ => {
                let product = self.claim_result(output);
                let multiplicand = self.own(LEFT, self.significant_digits(LEFT, length), None);
                let multiplier = self.own(RIGHT, self.significant_digits(RIGHT, length), None);
                self.tape.multiply(&product, &multiplicand, &multiplier);
                multiplicand.into_iter().for_each(|cell| self.tape.discard(cell));
                multiplier.into_iter().for_each(|cell| self.tape.release(cell));
                self.give(0, &product);
            }
        }
    }

    /// Repeated addition, for a right operand whose only digit is at `place`.
    fn multiply_by_digit(&mut self, output: Output, place: usize) {
        let (factor, length) = (RIGHT.digit(place), output.length - place);
        let constant = self.constant(factor);
        if constant == Some(1) {
            return (0..length).for_each(|digit| self.pass_on(digit, digit + place));
        }
        let product: Number = (place..output.length)
            .map(|digit| self.claim_for(Some(output.variable.digit(digit))))
            .collect();
        // The factor survives its loops, so it needs a cell of its own only if the other drains that.
        let cell = self.values.get(factor).cell;
        if cell.is_some_and(|cell| self.values.sharing(cell).any(|key| key.owner == LEFT)) {
            let own = Slot::of(self.own_exact(factor));
            self.values.set(factor, own);
        }
        let counter = cell.map(|_| self.exact_cell(factor));
        let mut top_bias = 0;
        for digit in 0..length {
            let (key, higher) = (LEFT.digit(digit), &product[digit..]);
            match (constant, counter) {
                (Some(factor), _) if higher.len() == 1 && self.digits.wrap() => {
                    top_bias = self.add_into(key, higher[0], factor)
                }
                (_, Some(counter)) => self.repeat(key, |tape| {
                    tape.repeat_keeping(counter, |tape| tape.count(higher, 1, None))
                }),
                (factor, None) => self.repeat(key, |tape| {
                    tape.repeat_times(factor.unwrap_or(0), |tape| tape.count(higher, 1, None))
                }),
            }
        }

        for (digit, &cell) in (place..).zip(&product) {
            let bias = if digit + 1 == output.length { top_bias } else { 0 };
            self.values.set(RESULT.digit(digit), Slot::of(cell).plus(bias));
        }
    }
}
