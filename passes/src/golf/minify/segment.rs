//! Rewrites a segment (a run of additions, clears and loops with a known trip count) from its net
//! effect: in one sweep over its cells, or with one loop that adds the large amounts.
//!
//! On a cell known to hold 3, `[-]++>+<+` becomes `>+<`.

use smallvec::SmallVec;

use super::ops::{COUNTER_REACH, Kind, Op, Position, Semantics, distance, length};
use crate::golf::constants::{self, Counter};
use crate::span::Span;

/// Bounds the work on one segment, which is quadratic in its cells.
const MAX_CELLS: usize = 24;
/// An operation further than this from the one before starts a new segment: a loop that
/// served both would walk the distance twice more.
const LONGEST_STRIDE: usize = 12;
/// An amount below this gains nothing from a loop.
const MIN_LOOPED_AMOUNT: u32 = 5;
/// `[-]`
const CLEAR_LENGTH: u32 = 3;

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
    fn shortest(self, semantics: Semantics) -> Self {
        match self.old.map(|old| (old, semantics.sum(old, self.amount))) {
            Some((old, new)) if new.unsigned_abs() + CLEAR_LENGTH < self.amount.unsigned_abs() => {
                let step = if old < 0 && !semantics.clearing_is_quick() { 1 } else { -1 };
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
        self.changes.len() < MAX_CELLS
            && self.ops.last().is_none_or(|last| distance(last.at, at) <= LONGEST_STRIDE)
    }

    pub fn changes(&self, at: Position) -> bool {
        self.changes.iter().any(|change| change.at == at)
    }

    fn change(&mut self, op: Op, old: Option<i32>) -> &mut Change {
        // One wide loop may bring any number of cells. With that many, the segment is left as it
        // is.
        let index = self
            .changes
            .iter()
            .take(2 * MAX_CELLS)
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
    pub fn add(&mut self, op: Op, value: Option<i32>, amount: i32, semantics: Semantics) {
        let change = self.change(op, value);
        change.amount = semantics.sum(change.amount, amount);
    }

    /// Notes a clear of a cell that holds `value`, by a loop with this step.
    pub fn clear(&mut self, op: Op, value: Option<i32>, step: i32) {
        let change = self.change(op, value);
        match change.old {
            Some(old) => change.amount = old.wrapping_neg(),
            None => (change.clear, change.amount) = (change.clear.or(Some(step)), 0),
        }
    }

    /// Replaces the code with shorter if it can. `known` tells of cells that the segment leaves
    /// alone.
    pub fn shorten(
        &mut self,
        entry: Position,
        exit: Option<Position>,
        semantics: Semantics,
        known: impl Fn(Position) -> Option<i32>,
    ) {
        let is_plain = matches!(self.ops[..], [] | [Op { kind: Kind::Add(-3..=3), .. }]);
        if !is_plain && self.changes.len() <= 2 * MAX_CELLS {
            self.changes.sort_unstable_by_key(|change| change.at);
            let rewriter = Rewriter { entry, exit, semantics };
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
            consider(&rewriter.plain(&self.changes));
            rewriter.with_loops(&self.changes, known, consider);
        }
        self.changes.clear();
    }
}

/// Writes a segment's changes between the positions where the pointer enters and leaves it.
#[derive(Clone, Copy)]
struct Rewriter {
    entry: Position,
    exit: Option<Position>,
    semantics: Semantics,
}

impl Rewriter {
    fn plain(self, changes: &[Change]) -> Vec<Op> {
        let mut ops = Vec::new();
        sweep(
            changes.iter().map(|change| change.shortest(self.semantics)).collect(),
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
        let plain_cost = |change: &Change| change.shortest(self.semantics).amount.unsigned_abs();
        let large: Changes = changes
            .iter()
            .filter(|change| plain_cost(change) >= MIN_LOOPED_AMOUNT)
            .copied()
            .collect();
        if large.iter().map(|change| u64::from(plain_cost(change))).sum::<u64>()
            < u64::from(2 * MIN_LOOPED_AMOUNT)
        {
            return;
        }
        let deltas: Vec<u32> = large.iter().map(|change| change.amount as u32).collect();
        let constants::Plan { counter: Some(counter), factors, .. } =
            constants::plan(&deltas, self.semantics.cell)
        else {
            return;
        };
        let factors: SmallVec<[(Position, i32); 4]> = large
            .iter()
            .zip(factors)
            .filter(|&(_, factor)| factor != 0)
            .map(|(large, f)| (large.at, f))
            .collect();
        let mut places: Vec<Position> = large
            .iter()
            .flat_map(|large| large.at - COUNTER_REACH..=large.at + COUNTER_REACH)
            .collect();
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
        let Self { entry, exit, semantics } = self;
        let trips =
            constants::trip_count(counter.start as u32, counter.step as u32, semantics.cell);
        let trips = trips.expect("a plan's loop ends") as i32;
        let factor =
            |at: Position| factors.iter().find(|factor| factor.0 == at).map(|factor| factor.1);
        let old = cell.old.unwrap_or(0);
        let mut before = Changes::new();
        let (mut body, mut after) = (before.clone(), before.clone());
        before.push(
            Change { amount: semantics.sum(counter.start, old.wrapping_neg()), ..cell }
                .shortest(semantics),
        );
        body.push(Change { clear: None, amount: counter.step, ..cell });
        after.push(Change { clear: None, amount: semantics.sum(old, cell.amount), ..cell });

        let cleared =
            changes.iter().filter(|change| change.clear.is_some() && factor(change.at).is_some());
        let stops = cleared.map(|change| change.at).chain([entry, cell.at]);
        let (low, high) = stops.fold((entry, entry), |(low, high), at| (at.min(low), at.max(high)));
        for &change in changes.iter().filter(|change| change.at != cell.at) {
            let rest = match factor(change.at) {
                Some(factor) => {
                    body.push(Change { clear: None, amount: factor, ..change });
                    Change {
                        amount: semantics.sum(change.amount, factor.wrapping_mul(-trips)),
                        ..change
                    }
                }
                None => change.shortest(semantics),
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
