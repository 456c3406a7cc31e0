//! Turns a test into a [`Condition`], by the idiom that suits the widths of its operands.
//!
//! An equality needs only a change of bias. Ranges and `<` on one digit are counted down, and wider
//! ones are decided by the borrow of a subtraction.

use smallvec::SmallVec;

use super::Emitter;
use super::condition::{Condition, Flag, FlagFor, only_other};
use super::values::{LEFT, Owner, RIGHT, Slot};
use crate::codegen::choices::Topic;
use crate::codegen::structure::{Label, Role};
use crate::flow::{BlockId, Range, Test};

impl Emitter<'_, '_> {
    pub(super) fn condition(
        &mut self,
        from: BlockId,
        test: &Test,
        yes: BlockId,
        no: BlockId,
    ) -> Condition {
        let condition = match *test {
            Test::Within { range, known, .. } => self.within(from, range, known, yes, no),
            Test::Less { left, right, signed } => {
                let widest = self.flow.bits_of(left).max(self.flow.bits_of(right));
                let length = self.digits.count(if signed { self.flow.word.bits() } else { widest });
                let is_plain_digit = length == 1 && self.digits.wrap() && !signed;
                is_plain_digit.then(|| self.consume_less(yes, no)).flatten().unwrap_or_else(|| {
                    self.flagged(from, yes, no, |this, flag_for| {
                        this.less(length, signed, flag_for)
                    })
                })
            }
            Test::Equal(..) => unreachable!("equality is legalised away"),
        };
        self.drop_values(|owner| matches!(owner, Owner::Input(_)));
        condition
    }

    /// Runs an idiom that signals one outcome. Its flag starts at 0 or 1, whichever makes zero
    /// lead to a label, since that arm can then be left out.
    fn flagged(
        &mut self,
        from: BlockId,
        yes: BlockId,
        no: BlockId,
        idiom: impl FnOnce(&mut Self, FlagFor<Self>),
    ) -> Condition {
        let yes_is_nonzero =
            self.decide(Topic::Polarity, self.jump_rank(from, no) >= self.jump_rank(from, yes));
        idiom(self, &|this, means_yes| {
            let cell = this.tape.claim_new();
            this.tape.add(cell, i32::from(means_yes != yes_is_nonzero));
            this.values.set(Condition::KEY, Slot::of(cell));
            Flag { cell, signal: if means_yes == yes_is_nonzero { 1 } else { -1 } }
        });
        let (nonzero, zero) = if yes_is_nonzero { (yes, no) } else { (no, yes) };
        Condition { nonzero, zero, when_nonzero: Some(1) }
    }

    /// Higher for an edge that takes less code: one that falls through is best, then one that sets
    /// a flag, then one with a block written in place.
    fn jump_rank(&self, from: BlockId, to: BlockId) -> u8 {
        match self.shape.label(from, to) {
            Some(Label::Forward(_))
                if to == BlockId::HALT || self.shape.nodes[to].role == Role::Follower =>
            {
                2
            }
            Some(_) => 1,
            None => 0,
        }
    }

    fn within(
        &mut self,
        from: BlockId,
        range: Range,
        known: Range,
        yes: BlockId,
        no: BlockId,
    ) -> Condition {
        let outside = range.complement().expect("some values fail a test");
        let length = self.digits.count(range.bits());
        if length > 1 && self.digits.wrap() {
            for (side, yes, no) in [(range, yes, no), (outside, no, yes)] {
                if let Some(top) = side.by_top_bits(self.digits.bits, known) {
                    let [low, high] = [0, length - 1].map(|digit| LEFT.digit(digit));
                    self.values.swap(low, high);
                    return self.within(from, top, known.top_bits(self.digits.bits), yes, no);
                }
            }
        }
        let equality =
            range.constant().map(|it| (it, yes, no)).or(outside.constant().map(|it| (it, no, yes)));
        if equality.is_none()
            && length == 1
            && self.digits.wrap()
            && let Some(condition) =
                self.consume_within([(range, yes, no), (outside, no, yes)], known)
        {
            return condition;
        }
        match equality {
            Some((value, zero, nonzero)) if length == 1 && (self.digits.wrap() || value == 0) => {
                self.values
                    .set(Condition::KEY, self.values.get(LEFT.digit(0)).plus(value.wrapping_neg()));
                self.exact_cell(Condition::KEY);
                Condition { nonzero, zero, when_nonzero: only_other(known, value) }
            }
            Some((value, yes, no)) => {
                self.flagged(from, yes, no, |this, flag_for| this.equals(value, length, flag_for))
            }
            None => self.flagged(from, yes, no, |this, flag_for| {
                if length == 1 && this.digits.wrap() {
                    this.digit_within(LEFT.digit(0), range, known, flag_for);
                } else {
                    this.number_within(range, outside, length, flag_for);
                }
            }),
        }
    }

    fn equals(&mut self, value: u32, length: usize, flag_for: FlagFor<Self>) {
        let (mut cells, mut wanted) = (SmallVec::<[_; 4]>::new(), SmallVec::<[_; 4]>::new());
        for digit in 0..length {
            let (key, part) = (LEFT.digit(digit), self.digits.of(value, digit));
            if self.constant(key) == Some(part) {
                continue;
            }
            if wanted
                .iter()
                .any(|&(earlier, _)| self.values.get(earlier).cell == self.values.get(key).cell)
            {
                let (cell, bias) = self.own_biased(key, None);
                self.values.set(key, Slot { cell: Some(cell), bias });
            }
            self.cell_of(key);
            wanted.push((key, part));
        }
        self.rebias(&wanted, &[]);
        cells.extend(wanted.iter().map(|&(key, _)| self.cell_of(key)));
        let flag = flag_for(self, true);
        self.tape.if_all_zero(&cells, &|tape| tape.add(flag.cell, flag.signal));
        if !self.digits.wrap() {
            wanted.iter_mut().for_each(|it| it.1 = 0);
            self.rebias(&wanted, &[]);
        }
    }

    /// `x - start < size`, by the borrow of a subtraction, for whichever side is simpler.
    fn number_within(
        &mut self,
        range: Range,
        outside: Range,
        length: usize,
        flag_for: FlagFor<Self>,
    ) {
        let digits = self.digits;
        let parts = |value: u32| (0..length).map(move |digit| digits.of(value, digit));
        let work = |side: Range| {
            let chains = |value| {
                parts(value)
                    .zip((1..=length).rev())
                    .filter(|it| it.0 != 0)
                    .map(|it| it.1)
                    .sum::<usize>()
            };
            chains(side.start()) + chains(side.span() + 1)
        };
        let (side, means_yes) =
            if work(range) <= work(outside) { (range, true) } else { (outside, false) };
        let number = self.own(LEFT, length, None);
        let flag = flag_for(self, means_yes);
        for (value, overflow) in
            [(side.start(), None), (side.span() + 1, Some((flag.cell, flag.signal)))]
        {
            for (place, part) in parts(value).enumerate() {
                if digits.wrap() && place + 1 == length && overflow.is_none() {
                    self.tape.add_constants(&[(number[place], part.wrapping_neg())]);
                } else {
                    self.tape.repeat_times(part, |tape| tape.count(&number[place..], -1, overflow));
                }
            }
        }
        number.into_iter().for_each(|cell| self.tape.discard(cell));
    }

    fn less(&mut self, length: usize, signed: bool, flag_for: FlagFor<Self>) {
        let half = 1 << (self.digits.bits - 1);
        for key in [LEFT, RIGHT].map(|owner| owner.digit(length - 1)).into_iter().filter(|_| signed)
        {
            // With their sign bits flipped, signed numbers compare as unsigned ones.
            let slot = if self.digits.wrap() {
                self.values.get(key).plus(half)
            } else {
                let (cell, bias) = self.own_biased(key, None);
                self.tape.add_constants(&[(cell, bias)]);
                self.tape.repeat_times(half, |tape| tape.count(&[cell], 1, None));
                Slot::of(cell)
            };
            self.values.set(key, slot);
        }
        if length == 1 && self.digits.wrap() {
            return self.digit_less(flag_for);
        }
        let difference = self.own(LEFT, length, None);
        let flag = flag_for(self, true);
        for place in 0..length {
            self.repeat(RIGHT.digit(place), |tape| {
                tape.count(&difference[place..], -1, Some((flag.cell, flag.signal)))
            });
        }
        difference.into_iter().for_each(|cell| self.tape.discard(cell));
    }
}
