//! A stretch of additions, clears and loops with a known count, written afresh from its net effect:
//! in one sweep over its cells, or with one loop that adds the large amounts.

use smallvec::SmallVec;

use super::ops::{Kind, Op, Position, Rules, distance, length};
use crate::golf::constants::{self, Counter};
use crate::span::Span;

/// How far from the cells in use a counter is looked for.
pub const REACH: Position = 3;
const MOST_CELLS: usize = 24;
/// An operation further than this from the one before starts a new segment.
const LONGEST_STRIDE: usize = 12;
/// An amount below this gains nothing from a loop.
const LARGE: u32 = 5;
/// `[-]`
const CLEAR: u32 = 3;

/// The net effect on one cell.
#[derive(Clone, Copy)]
struct Change {
    at: Position,
    old: Option<i32>,
    /// The step of a loop that must clear the cell first; never for a known value.
    clear: Option<i32>,
    amount: i32,
    origin: Span,
}

type Changes = SmallVec<[Change; 4]>;

impl Change {
    /// The same change by way of a clear, where that is shorter.
    fn shortest(self, rules: Rules) -> Self {
        match self.old.map(|old| (old, rules.sum(old, self.amount))) {
            Some((old, new)) if new.unsigned_abs() + CLEAR < self.amount.unsigned_abs() => {
                let step = if old < 0 && !rules.clearing_is_quick() { 1 } else { -1 };
                Self { old: None, clear: Some(step), amount: new, ..self }
            }
            _ => self,
        }
    }

    fn is_idle(&self) -> bool {
        self.clear.is_none() && self.amount == 0
    }

    fn op(&self, kind: Kind) -> Op {
        Op { at: self.at, kind, origin: self.origin }
    }
}

#[derive(Default)]
pub struct Segment {
    /// Its code so far.
    pub ops: Vec<Op>,
    /// See [`super::floor`].
    pub floor: Position,
    changes: Vec<Change>,
}

impl Segment {
    pub fn has_room_for(&self, at: Position) -> bool {
        self.changes.len() < MOST_CELLS
            && self.ops.last().is_none_or(|last| distance(last.at, at) <= LONGEST_STRIDE)
    }

    pub fn changes(&self, at: Position) -> bool {
        self.changes.iter().any(|change| change.at == at)
    }

    fn change(&mut self, op: Op, old: Option<i32>) -> &mut Change {
        // One wide loop may bring any number of cells. With that many, the segment is left as it is.
        let index = self
            .changes
            .iter()
            .take(2 * MOST_CELLS)
            .position(|change| change.at == op.at)
            .unwrap_or_else(|| {
                self.changes.push(Change {
                    at: op.at,
                    old,
                    clear: None,
                    amount: 0,
                    origin: op.origin,
                });
                self.changes.len() - 1
            });
        &mut self.changes[index]
    }

    /// Notes an addition to a cell that holds `value`.
    pub fn add(&mut self, op: Op, value: Option<i32>, amount: i32, rules: Rules) {
        let change = self.change(op, value);
        change.amount = rules.sum(change.amount, amount);
    }

    /// Notes a clear of a cell that holds `value`, by a loop with this step.
    pub fn clear(&mut self, op: Op, value: Option<i32>, step: i32) {
        let change = self.change(op, value);
        match change.old {
            Some(old) => change.amount = old.wrapping_neg(),
            None => (change.clear, change.amount) = (change.clear.or(Some(step)), 0),
        }
    }

    /// Replaces the code with shorter if it can. `known` tells of cells that the segment leaves alone.
    pub fn shorten(
        &mut self,
        entry: Position,
        exit: Option<Position>,
        rules: Rules,
        known: impl Fn(Position) -> Option<i32>,
    ) {
        let is_plain = matches!(self.ops[..], [] | [Op { kind: Kind::Add(-3..=3), .. }]);
        if !is_plain && self.changes.len() <= 2 * MOST_CELLS {
            self.changes.sort_unstable_by_key(|change| change.at);
            let route = Route { entry, exit, rules };
            // The leftmost touch is the one that may fault.
            let lowest = self.changes[0].at;
            let is_safe = lowest >= self.floor || self.changes[0].old.is_some();
            let mut shortest = length(entry, &self.ops, exit);
            let mut consider = |ops: &[Op]| {
                let length = length(entry, ops, exit);
                if length < shortest && (is_safe || ops.iter().any(|op| op.at <= lowest)) {
                    shortest = length;
                    self.ops = ops.to_vec();
                }
            };
            consider(&route.plain(&self.changes));
            route.with_loops(&self.changes, known, consider);
        }
        self.changes.clear();
    }
}

#[derive(Clone, Copy)]
struct Route {
    entry: Position,
    exit: Option<Position>,
    rules: Rules,
}

impl Route {
    fn plain(self, changes: &[Change]) -> Vec<Op> {
        let mut ops = Vec::new();
        sweep(
            changes.iter().map(|change| change.shortest(self.rules)).collect(),
            self.entry,
            self.exit,
            &mut ops,
        );
        ops
    }

    /// Tries a loop for the large amounts, with each counter that is near and of known value.
    fn with_loops(
        self,
        changes: &[Change],
        known: impl Fn(Position) -> Option<i32>,
        mut consider: impl FnMut(&[Op]),
    ) {
        let plain_cost = |change: &Change| change.shortest(self.rules).amount.unsigned_abs();
        let large: Changes =
            changes.iter().filter(|change| plain_cost(change) >= LARGE).copied().collect();
        if large.iter().map(|change| u64::from(plain_cost(change))).sum::<u64>()
            < u64::from(2 * LARGE)
        {
            return;
        }
        let deltas: Vec<u32> = large.iter().map(|change| change.amount as u32).collect();
        let constants::Plan { counter: Some(counter), factors, .. } =
            constants::plan(&deltas, self.rules.cell)
        else {
            return;
        };
        let factors: SmallVec<[(Position, i32); 4]> = large
            .iter()
            .zip(factors)
            .filter(|&(_, factor)| factor != 0)
            .map(|(large, f)| (large.at, f))
            .collect();
        let mut places: Vec<Position> =
            large.iter().flat_map(|large| large.at - REACH..=large.at + REACH).collect();
        places.extend(changes.iter().map(|change| change.at).chain([self.entry]).chain(self.exit));
        places.sort_unstable();
        places.dedup();
        for at in places.into_iter().filter(|&at| factors.iter().all(|factor| factor.0 != at)) {
            let untouched =
                || Change { at, old: known(at), clear: None, amount: 0, origin: large[0].origin };
            let cell =
                changes.iter().find(|change| change.at == at).copied().unwrap_or_else(untouched);
            if cell.old.is_some() || cell.clear.is_some() {
                consider(&self.with_loop(changes, cell, counter, &factors));
            }
        }
    }

    /// Sweeps to the counter, clearing what the loop adds to; loops; sweeps over what is left.
    fn with_loop(
        self,
        changes: &[Change],
        cell: Change,
        counter: Counter,
        factors: &[(Position, i32)],
    ) -> Vec<Op> {
        let Self { entry, exit, rules } = self;
        let passes =
            constants::passes_until_zero(counter.start as u32, counter.step as u32, rules.cell);
        let passes = passes.expect("a plan's loop ends") as i32;
        let factor =
            |at: Position| factors.iter().find(|factor| factor.0 == at).map(|factor| factor.1);
        let old = cell.old.unwrap_or(0);
        let mut before = Changes::new();
        let (mut body, mut after) = (before.clone(), before.clone());
        before.push(
            Change { amount: rules.sum(counter.start, old.wrapping_neg()), ..cell }.shortest(rules),
        );
        body.push(Change { clear: None, amount: counter.step, ..cell });
        after.push(Change { clear: None, amount: rules.sum(old, cell.amount), ..cell });

        let cleared =
            changes.iter().filter(|change| change.clear.is_some() && factor(change.at).is_some());
        let stops = cleared.map(|change| change.at).chain([entry, cell.at]);
        let (low, high) = stops.fold((entry, entry), |(low, high), at| (at.min(low), at.max(high)));
        for &change in changes.iter().filter(|change| change.at != cell.at) {
            let rest = match factor(change.at) {
                Some(factor) => {
                    body.push(Change { clear: None, amount: factor, ..change });
                    Change {
                        amount: rules.sum(change.amount, factor.wrapping_mul(-passes)),
                        ..change
                    }
                }
                None => change.shortest(rules),
            };
            if (low..=high).contains(&change.at) { before.push(rest) } else { after.push(rest) }
        }
        let mut ops = Vec::new();
        sweep(before, entry, Some(cell.at), &mut ops);
        ops.push(cell.op(Kind::Open));
        sweep(body, cell.at, Some(cell.at), &mut ops);
        ops.push(cell.op(Kind::Close));
        sweep(after, cell.at, exit, &mut ops);
        ops
    }
}

/// Makes the changes from one end to the other, in the direction with the fewer moves.
fn sweep(mut changes: Changes, entry: Position, exit: Option<Position>, ops: &mut Vec<Op>) {
    changes.retain(|change| !change.is_idle());
    changes.sort_unstable_by_key(|change| change.at);
    let ends = |first: &Change, last: &Change| {
        distance(entry, first.at) + exit.map_or(0, |to| distance(last.at, to))
    };
    if let [low, .., high] = &changes[..]
        && ends(high, low) < ends(low, high)
    {
        changes.reverse();
    }
    for change in changes {
        if let Some(step) = change.clear {
            ops.extend([Kind::Open, Kind::Add(step), Kind::Close].map(|kind| change.op(kind)));
        }
        if change.amount != 0 {
            ops.push(change.op(Kind::Add(change.amount)));
        }
    }
}
