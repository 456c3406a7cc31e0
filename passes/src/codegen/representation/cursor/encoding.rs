//! How elements and marks are written in the lanes of a record.
//!
//! Each lane lengthens every move, so marks that never meet share one, each with its own code, and
//! the home mark is an element that is never stored, where there is such a value.

use std::collections::BTreeMap;

use super::action::{Action, Landmark, Plan};
use crate::flow::analysis::{Interval, UNBOUNDED, Zones};
use crate::flow::digits::Digits;
use crate::flow::lanes::Lane;

/// A scan adds and takes away its code four times, so a larger one costs more than a lane.
const LARGEST_CODE: u32 = 3;
/// With more cells in a record, moves are longer than carrying addresses is.
const MOST_CELLS: usize = 8;

pub struct Encoding {
    /// The lane of the elements, if memory is used.
    pub elements: Option<Lane>,
    /// What an element's cells hold, the home mark aside.
    pub stored: Interval,
    /// What is added to an element so that it is not zero.
    pub bias: u32,
    pub codes: BTreeMap<Landmark, (Lane, u32)>,
    pub bits: Vec<u32>,
}

/// What to add to each element so that zero ends the data, if any amount does that.
pub fn bias(zones: &Zones, digits: Digits) -> Option<u32> {
    let stored = zones.stored.filter(|it| zones.is_dense && it.least >= 0)?;
    if stored.least > 0 {
        return Some(0);
    }
    // An element that was never stored to would read as -1.
    (zones.loads_only_data() && stored.most < digits.mask().into()).then_some(1)
}

impl Encoding {
    pub fn new(zones: &Zones, plan: &Plan, digits: Digits) -> Option<Self> {
        let has_blanks = plan.landmarks.contains(&Landmark::Blank);
        let bias = if has_blanks { bias(zones, digits)? } else { 0 };
        let zero = Interval::exactly(0);
        let stored =
            zones.stored.map_or(zero, |it| it.plus(Interval::exactly(bias.into())).hull(zero));
        let planned = zones.graph.order.iter().filter_map(|&id| plan.blocks[id].as_ref());
        let is_access = |it: &(Action, _)| matches!(it.0, Action::Load(..) | Action::Store(..));
        let elements =
            (has_blanks || planned.flat_map(|it| &it.actions).any(is_access)).then_some(Lane(0));
        let element_bits = match stored.least {
            _ if stored.most == UNBOUNDED => return None,
            0 => (stored.most.max(1).ilog2() + 1).next_multiple_of(digits.bits),
            _ => zones.flow.word.bits(),
        };
        let bits = elements.map(|_| element_bits).into_iter().collect();
        let mut this = Self { elements, stored, bias, codes: BTreeMap::new(), bits };

        let unused = u32::try_from(stored.most + 1).ok().filter(|&code| code <= LARGEST_CODE);
        let minus_one =
            (digits.wrap() && stored.most < digits.mask().into()).then_some(digits.mask());
        let is_free = !has_blanks && stored.least == 0;
        let home = elements.zip(minus_one.or(unused)).filter(|_| is_free);
        for &landmark in &plan.landmarks {
            let place = match landmark {
                Landmark::Blank => elements.map(|lane| (lane, 0)),
                Landmark::Home => home,
                Landmark::Mark(_) => None,
            };
            let place = place.unwrap_or_else(|| this.place_mark(landmark, plan, digits));
            this.codes.insert(landmark, place);
        }
        let cells: usize = this.bits.iter().map(|&bits| digits.count(bits)).sum();
        (cells <= MOST_CELLS && element_bits <= u32::BITS).then_some(this)
    }

    fn place_mark(&mut self, mark: Landmark, plan: &Plan, digits: Digits) -> (Lane, u32) {
        let collides = |other: Landmark| {
            [(mark, other), (other, mark)]
                .iter()
                .any(|it| plan.collisions.contains(it) || plan.abandoned.contains(&it.0))
        };
        let lanes =
            (0..self.bits.len() as u8).map(Lane).filter(|&lane| Some(lane) != self.elements);
        let mut shared = lanes.filter_map(|lane| {
            let others: Vec<_> =
                self.codes.iter().filter(|it| it.1.0 == lane).map(|it| *it.0).collect();
            let code = others.len() as u32 + 1;
            (code <= LARGEST_CODE && !others.into_iter().any(collides)).then_some((lane, code))
        });
        shared.next().unwrap_or_else(|| {
            self.bits.push(digits.bits);
            (Lane(self.bits.len() as u8 - 1), 1)
        })
    }

    /// What a lane holds, at address -1 too or only elsewhere.
    pub fn values(&self, lane: Lane, may_be_home: bool) -> Interval {
        let codes = self
            .codes
            .iter()
            .filter(|it| it.1.0 == lane && (may_be_home || *it.0 != Landmark::Home));
        let data = if Some(lane) == self.elements { self.stored } else { Interval::exactly(0) };
        codes.fold(data, |all, it| all.hull(Interval::exactly(it.1.1.into())))
    }

    /// The largest value in any lane.
    pub fn most(&self) -> i64 {
        (0..self.bits.len() as u8).map(|lane| self.values(Lane(lane), true).most).max().unwrap_or(0)
    }
}
