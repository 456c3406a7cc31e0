//! Chooses the idiom for each arithmetic operation, by the widths and constants of its operands.

use smallvec::SmallVec;

use super::Emitter;
use super::statement::Output;
use super::values::{Key, Owner, Slot};
use crate::backend::choices::Topic;
use crate::backend::idioms::{Bitwise, Division, Number};
use crate::backend::sketch::Cell;

const LEFT: Owner = Owner::Input(0);
const RIGHT: Owner = Owner::Input(1);
const RESULT: Owner = Owner::Output(0);

impl Emitter<'_, '_> {
    /// An input's value, if its first `length` digits are known.
    fn constant_number(&self, owner: Owner, length: usize) -> Option<u32> {
        (0..length).rev().try_fold(0u32, |number, digit| {
            Some(number.unbounded_shl(self.digits.bits) | self.constant(owner.digit(digit))?)
        })
    }

    fn swap_inputs(&mut self, length: usize) {
        for digit in 0..length {
            let [left, right] = [LEFT, RIGHT].map(|owner| self.values.take(owner.digit(digit)));
            self.values.set(LEFT.digit(digit), right);
            self.values.set(RIGHT.digit(digit), left);
        }
    }

    pub(super) fn add(&mut self, output: Output, mut sign: i32) {
        let length = output.length;
        // The sum builds up in the left operand's cells, so that should be the one that dies.
        let merit = |owner: Owner| {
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
        let (left, right) = (merit(LEFT), merit(RIGHT));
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
                top_bias =
                    top_bias.wrapping_add(self.pour(RIGHT.digit(digit), sum[index], sign as u32));
            } else {
                self.repeat(RIGHT.digit(digit), |tape| tape.count(&sum[index..], sign, None));
            }
            self.values.set(
                RESULT.digit(digit),
                Slot::of(sum[index]).plus(if digit == top { top_bias } else { 0 }),
            );
        }
    }

    fn claim_result(&mut self, output: Output) -> Number {
        (0..output.length).map(|digit| self.claim_for(Some(output.variable.digit(digit)))).collect()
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
                    top_bias = self.pour(key, higher[0], factor)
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

    fn own_exact(&mut self, key: Key) -> Cell {
        let biased = self.own_biased(key, None);
        self.tape.add_constants(&[biased]);
        biased.0
    }

    pub(super) fn divide(
        &mut self,
        dividend_length: usize,
        divisor_length: usize,
        wants_quotient: bool,
    ) {
        let dividend_length = self.significant_digits(LEFT, dividend_length).max(1);
        let divisor_length = self.significant_digits(RIGHT, divisor_length).max(1);
        if (dividend_length, divisor_length) == (1, 1) {
            let (quotient, remainder) =
                self.divide_digit(LEFT.digit(0), RIGHT.digit(0), wants_quotient);
            self.values.set(RESULT.digit(0), quotient);
            return self.values.set(Owner::Output(1).digit(0), remainder);
        }
        let mut dividend = self.own(LEFT, dividend_length, None);
        if divisor_length == 1 {
            let division = self.begin_division(RIGHT.digit(0), wants_quotient);
            self.tape.divide_by_digit(&dividend, division);
            match division.quotient {
                Some(quotient) => self.tape.release(std::mem::replace(&mut dividend[0], quotient)),
                None => dividend.drain(..).for_each(|cell| self.tape.release(cell)),
            }
            self.give(0, &dividend);
            return self.values.set(Owner::Output(1).digit(0), remainder_of(division));
        }
        let divisor = self.own(RIGHT, divisor_length, None);
        let remainder = self.tape.divide(&dividend, &divisor);
        divisor.into_iter().for_each(|cell| self.tape.discard(cell));
        self.give(0, &dividend);
        self.give(1, &remainder);
    }

    fn begin_division(&mut self, divisor: Key, wants_quotient: bool) -> Division {
        let division = self
            .tape
            .claim_division(wants_quotient, self.constant(divisor).is_none_or(|it| it == 1));
        let rest = self.pour(divisor, division.divisor, 1);
        self.tape.add_constants(&[(division.divisor, rest)]);
        division
    }

    /// The quotient and the remainder, in cells that the caller must name.
    fn divide_digit(&mut self, dividend: Key, divisor: Key, wants_quotient: bool) -> (Slot, Slot) {
        let division = self.begin_division(divisor, wants_quotient);
        self.repeat(dividend, |tape| tape.divide_step(division));
        self.tape.discard(division.divisor);
        (Slot { cell: division.quotient, bias: 0 }, remainder_of(division))
    }

    fn divide_by_constant(
        &mut self,
        dividend: Key,
        divisor: u32,
        wants_quotient: bool,
    ) -> (Slot, Slot) {
        let key = Owner::Input(2).digit(0);
        self.values.set(key, Slot::constant(divisor));
        self.divide_digit(dividend, key, wants_quotient)
    }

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

fn remainder_of(division: Division) -> Slot {
    Slot::of(division.remainder).plus(-division.excess as u32)
}
