//! Turns a test into a cell that is zero for one outcome only.

use smallvec::SmallVec;

use super::Emitter;
use super::values::{Key, Owner, Slot};
use crate::backend::choices::Topic;
use crate::backend::flow::{BlockId, Range, Test};
use crate::backend::sketch::Cell;
use crate::backend::structure::{Label, Role};

const LEFT: Owner = Owner::Input(0);
const RIGHT: Owner = Owner::Input(1);

/// The outcome of a test, as the digit [`Probe::KEY`], whose bias is 0.
pub struct Probe {
    pub nonzero: BlockId,
    pub zero: BlockId,
    /// What the cell holds if it is not zero, where that is known.
    pub when_nonzero: Option<u32>,
}

impl Probe {
    pub const KEY: Key = Key { owner: Owner::Output(0), digit: 0 };
}

/// A flag that an idiom changes by `signal` if a test has some outcome.
#[derive(Clone, Copy)]
struct Flag {
    cell: Cell,
    signal: i32,
}

/// Claims the flag for an idiom, given whether what it signals means that the test holds.
type FlagFor<'f, E> = &'f dyn Fn(&mut E, bool) -> Flag;

/// A way to test for a range: give the cell this bias, and see if `count` steps meet zero.
#[derive(Clone, Copy)]
struct Countdown {
    length: usize,
    bias: u32,
    count: u32,
    step: i32,
    /// Whether meeting zero means that the test holds.
    means_yes: bool,
}

impl Emitter<'_, '_> {
    pub(super) fn probe(&mut self, from: BlockId, test: &Test, yes: BlockId, no: BlockId) -> Probe {
        let probe = match *test {
            Test::Within { range, known, .. } => self.within(from, range, known, yes, no),
            Test::Less { left, right, signed } => {
                let widest = self.flow.bits_of(left).max(self.flow.bits_of(right));
                let length = self.digits.count(if signed { self.flow.word.bits() } else { widest });
                self.flagged(from, yes, no, |this, flag_for| this.less(length, signed, flag_for))
            }
            Test::Equal(..) => unreachable!("equality is legalised away"),
        };
        self.drop_values(|owner| matches!(owner, Owner::Input(_)));
        probe
    }

    /// Runs an idiom that signals one outcome. Its flag starts at 0 or 1, whichever makes zero
    /// lead to a label, since that arm can then be left out.
    fn flagged(
        &mut self,
        from: BlockId,
        yes: BlockId,
        no: BlockId,
        idiom: impl FnOnce(&mut Self, FlagFor<Self>),
    ) -> Probe {
        let yes_is_nonzero =
            self.decide(Topic::Polarity, self.ease(from, no) >= self.ease(from, yes));
        idiom(self, &|this, means_yes| {
            let cell = this.tape.claim_new();
            this.tape.add(cell, i32::from(means_yes != yes_is_nonzero));
            this.values.set(Probe::KEY, Slot::of(cell));
            Flag { cell, signal: if means_yes == yes_is_nonzero { 1 } else { -1 } }
        });
        let (nonzero, zero) = if yes_is_nonzero { (yes, no) } else { (no, yes) };
        Probe { nonzero, zero, when_nonzero: Some(1) }
    }

    /// How little it takes to get somewhere.
    fn ease(&self, from: BlockId, to: BlockId) -> u8 {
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
    ) -> Probe {
        let outside = range.complement().expect("some values fail a test");
        let length = self.digits.count(range.bits());
        let equality =
            range.constant().map(|it| (it, yes, no)).or(outside.constant().map(|it| (it, no, yes)));
        match equality {
            Some((value, zero, nonzero)) if length == 1 && (self.digits.wrap() || value == 0) => {
                self.values
                    .set(Probe::KEY, self.values.get(LEFT.digit(0)).plus(value.wrapping_neg()));
                self.exact_cell(Probe::KEY);
                let other = if known.start() == value { known.end() } else { known.start() };
                let when_nonzero =
                    (known.span() == 1 && known.contains(value)).then(|| other.wrapping_sub(value));
                Probe { nonzero, zero, when_nonzero }
            }
            Some((value, yes, no)) => {
                self.flagged(from, yes, no, |this, flag_for| this.equals(value, length, flag_for))
            }
            None => self.flagged(from, yes, no, |this, flag_for| {
                let top_bits = this.digits.bits * (length as u32 - 1);
                let is_round = |value: u32| value.trailing_zeros() >= top_bits;
                if this.digits.wrap() && is_round(range.start()) && is_round(outside.start()) {
                    let top = |range: Range| {
                        Range::between(
                            range.start() >> top_bits,
                            range.end() >> top_bits,
                            this.digits.bits,
                        )
                    };
                    let known = if length == 1 { known } else { Range::full(this.digits.bits) };
                    this.digit_within(LEFT.digit(length - 1), top(range), known, flag_for);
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

    /// Counts in place: the digit only gains a bias, so it needs no copy.
    fn digit_within(&mut self, key: Key, range: Range, known: Range, flag_for: FlagFor<Self>) {
        let cell = self.cell_of(key);
        let ways = self.countdowns(self.values.get(key).bias, range, known);
        let way = self.pick(Topic::Countdown, &ways);
        let counter = self.claim_counter(cell);
        self.rebias(&[(key, way.bias)], &[(counter, way.count)]);
        let flag = flag_for(self, way.means_yes);
        self.count_past_zero(cell, counter, way.step, flag);
        self.values.update(cell, |slot| slot.plus(way.count.wrapping_mul(-way.step as u32)));
    }

    /// A neighbour with two free cells beyond it.
    fn claim_counter(&mut self, cell: Cell) -> Cell {
        let [counter, near, far] = self.tape.claim_neighbours(cell);
        [near, far].into_iter().for_each(|it| self.tape.release(it));
        counter
    }

    fn count_past_zero(&mut self, cell: Cell, counter: Cell, step: i32, flag: Flag) {
        let stride = counter.offset - cell.offset;
        let [near, far] = [1, 2].map(|steps| self.tape.claim(counter.at(steps * stride)));
        self.tape.count_past_zero([cell, counter, near, far], step, (flag.cell, flag.signal), None);
        [counter, near, far].into_iter().for_each(|it| self.tape.release(it));
    }

    /// The best countdown for each outcome and direction, shortest first. Values that cannot
    /// occur may be counted or not, which often saves a constant.
    fn countdowns(
        &self,
        present_bias: u32,
        range: Range,
        known: Range,
    ) -> SmallVec<[Countdown; 4]> {
        const TRIES: u32 = 12;
        const SLOW_COUNT: u32 = 1 << 12;
        let mask = self.digits.mask();
        let mut ways: SmallVec<[Countdown; 4]> = SmallVec::new();
        for (side, means_yes) in [(Some(range), true), (range.complement(), false)] {
            let Some(mut side) = side else { continue };
            if let [possible] = side.overlap(known)[..] {
                side = possible;
            }
            let impossible = known.complement();
            let slack = |next: u32| {
                impossible
                    .filter(|it| {
                        it.contains(next & mask)
                            && !side.contains(it.start())
                            && !side.contains(it.end())
                    })
                    .map_or(0, |it| it.span() + 1)
            };
            let (below, above) =
                (slack(side.start().wrapping_sub(1)), slack(side.end().wrapping_add(1)));
            for (step, edge, before, beyond) in
                [(-1, side.start(), below, above), (1, side.end(), above, below)]
            {
                // The cell is zero for the value just before the first that is counted.
                let bias_for = |lead: u32| edge.wrapping_add((lead + 1).wrapping_mul(step as u32));
                let free_lead =
                    present_bias.wrapping_sub(bias_for(0)).wrapping_mul(step as u32) & mask;
                let leads = (0..=before.min(TRIES))
                    .chain([before, free_lead])
                    .filter(|&lead| lead <= before);
                let ways_here = leads.flat_map(|lead| {
                    (0..=beyond.min(TRIES))
                        .chain([beyond])
                        .map(move |extra| (lead, lead + side.span() + 1 + extra))
                });
                let best = ways_here.filter(|way| way.1 <= mask).map(|(lead, count)| {
                    let bias = bias_for(lead);
                    let constants = self.tape.constant_length(present_bias.wrapping_sub(bias))
                        + self.tape.constant_length(count);
                    Countdown {
                        length: constants + if count > SLOW_COUNT { 100 } else { 0 },
                        bias,
                        count,
                        step,
                        means_yes,
                    }
                });
                ways.extend(best.min_by_key(|way| way.length));
            }
        }
        ways.sort_by_key(|way| way.length);
        ways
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

    /// `left < right` if `left + 1` meets zero in `right` steps down. A tally of the steps restores
    /// whichever of them lives on.
    fn digit_less(&mut self, flag_for: FlagFor<Self>) {
        let (left, right) = (LEFT.digit(0), RIGHT.digit(0));
        let is_shared = !self.values.is_alone(left) && self.constant(left).is_none();
        if self.values.get(left).cell == self.values.get(right).cell
            || (is_shared && self.decide(Topic::Compare, false))
        {
            let (cell, bias) = self.own_biased(left, None);
            self.values.set(left, Slot { cell: Some(cell), bias });
        }
        let cell = self.cell_of(left);
        let [counter, near, far] = self.tape.claim_neighbours(cell);
        if let Some(source) = self.values.get(right).cell {
            self.tape.move_to(source, counter);
            self.tape.release(source);
            self.values.update(source, |slot| Slot { cell: Some(counter), ..slot });
        }
        self.values.set(right, Slot { cell: Some(counter), ..self.values.get(right) });
        self.rebias(&[(left, u32::MAX), (right, 0)], &[]);
        self.values.take(right);

        let restores = !self.values.is_alone(left);
        let heir = self
            .values
            .sharing(counter)
            .find(|&key| self.home(key).is_some())
            .filter(|_| !restores);
        let tally = (restores || self.values.is_in_use(counter)).then(|| self.claim_for(heir));
        let flag = flag_for(self, true);
        self.tape.count_past_zero([cell, counter, near, far], -1, (flag.cell, flag.signal), tally);
        self.values.update(counter, |slot| Slot { cell: tally, ..slot });
        [counter, near, far].into_iter().for_each(|it| self.tape.release(it));
        if let Some(tally) = tally.filter(|_| restores) {
            self.drain(tally, |tape| tape.add(cell, 1));
        }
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
