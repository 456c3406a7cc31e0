//! Compares one digit by counting it past zero. It is counted in place: it only gains a bias, and so
//! needs no copy.

use smallvec::SmallVec;

use super::Emitter;
use super::compare::{Flag, FlagFor};
use super::values::{Key, LEFT, RIGHT, Slot};
use crate::backend::choices::Topic;
use crate::backend::flow::Range;
use crate::backend::sketch::Cell;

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
    pub(super) fn digit_within(
        &mut self,
        key: Key,
        range: Range,
        known: Range,
        flag_for: FlagFor<Self>,
    ) {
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

    /// `left < right` if `left + 1` meets zero in `right` steps down. A tally of the steps restores
    /// whichever of them lives on.
    pub(super) fn digit_less(&mut self, flag_for: FlagFor<Self>) {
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
}
