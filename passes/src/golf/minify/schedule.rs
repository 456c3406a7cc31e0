//! Instruction scheduling: reorders independent work to shorten the pointer's travel, and to bring
//! additions to one cell together. `,[>>+<<->+<]` becomes `,[->+>+<<]`.
//!
//! The units moved are operations and whole balanced loops. Two commute if both only add to any
//! cell that they share, and at most one is observable, by its input, its output or its never
//! ending. What passes an observable unit must not be able to fault. A loop that may take billions
//! of steps passes no observable unit and no fault, so no run that stopped before it has to wait
//! for it.

use std::ops::Range;

use super::floor::floors;
use super::ops::{Kind, Op, Position, Semantics, distance};
use super::summary::{Summaries, Use, find};

/// How many units are moved together, and past how many. These bounds keep the time linear.
const MAX_GROUP: usize = 5;
const MAX_DISTANCE: usize = 20;
/// Two loops that each use more cells than this are not compared.
const MAX_COMPARED: usize = 8;

#[derive(Clone, Copy)]
struct Unit<'a> {
    /// Indices of operations.
    first: usize,
    last: usize,
    at: Position,
    /// What it adds, if it is a single addition.
    amount: Option<i32>,
    /// Empty but for a loop.
    cells: &'a [Use],
    is_observable: bool,
    is_slow: bool,
    /// The floor ahead of it, as the program was first written.
    floor: Position,
}

impl Unit<'_> {
    fn lowest(&self) -> Position {
        self.cells.first().map_or(self.at, |cell| cell.at)
    }

    fn conflicts_at(&self, at: Position, observed: bool) -> bool {
        match self.cells {
            [] => at == self.at && (observed || self.amount.is_none()),
            cells => find(cells, at).is_some_and(|cell| observed || cell.observed),
        }
    }

    fn may_pass(&self, observable: &Self) -> bool {
        !self.is_observable && self.lowest() >= self.floor.max(observable.floor)
    }

    fn commutes_with(&self, other: &Self) -> bool {
        let blocks =
            |one: &Self, two: &Self| (one.is_observable || one.is_slow) && !two.may_pass(one);
        if blocks(self, other) || blocks(other, self) {
            return false;
        }
        let (small, large) =
            if self.cells.len() <= other.cells.len() { (self, other) } else { (other, self) };
        match small.cells {
            [] => !large.conflicts_at(small.at, small.amount.is_none()),
            cells => {
                cells.len() <= MAX_COMPARED
                    && !cells.iter().any(|cell| large.conflicts_at(cell.at, cell.observed))
            }
        }
    }
}

pub fn reorder(ops: &[Op], semantics: Semantics) -> Vec<Op> {
    let summaries = Summaries::new(ops, semantics);
    let floors = floors(ops, &summaries, semantics);
    // The new order as a list: `next[0]` is the first operation, and `next[i + 1]` follows
    // operation `i`.
    let mut next: Vec<usize> = (0..=ops.len()).collect();
    // The units since the last bracket at each depth, and for each depth where they and their code
    // start.
    let mut units: Vec<Unit> = Vec::new();
    let mut starts = vec![(0, 0)];
    let mut schedule_block =
        |units: &mut Vec<Unit>, (first_unit, start): (usize, usize), end: usize| {
            let entry = start.checked_sub(1).map_or(0, |before| ops[before].at);
            Block { units: &mut units[first_unit..], entry, exit: ops.get(end).map(|op| op.at) }
                .improve();
            let last = units.drain(first_unit..).fold(start, |link, unit| {
                next[link] = unit.first;
                unit.last + 1
            });
            next[last] = end;
        };
    for (index, op) in ops.iter().enumerate() {
        let (at, floor) = (op.at, floors[index]);
        let unit = Unit {
            first: index,
            last: index,
            at,
            amount: None,
            cells: &[],
            is_observable: true,
            is_slow: false,
            floor,
        };
        match op.kind {
            Kind::Add(amount) => {
                units.push(Unit { amount: Some(amount), is_observable: false, ..unit })
            }
            Kind::Read | Kind::Write => units.push(unit),
            Kind::Open => {
                if !summaries.of(index).is_balanced() {
                    schedule_block(&mut units, starts.pop().expect("there is a top level"), index);
                }
                starts.push((units.len(), index + 1));
            }
            Kind::Close => {
                schedule_block(&mut units, starts.pop().expect("the brackets match"), index);
                let summary = summaries.of(index);
                if summary.is_balanced() {
                    let is_observable = summary.reads || summary.writes || !summary.ends;
                    let (first, cells) = (summary.open, summaries.cells(summary));
                    let (is_slow, floor) = (summary.may_be_slow(semantics), floors[first]);
                    units.push(Unit { first, cells, is_observable, is_slow, floor, ..unit });
                } else {
                    starts.push((units.len(), index + 1));
                }
            }
        }
    }
    schedule_block(&mut units, starts[0], ops.len());
    let mut result = Vec::with_capacity(ops.len());
    let order = std::iter::successors(Some(next[0]), |&index| next.get(index + 1).copied());
    order.map_while(|index| ops.get(index)).for_each(|&op| semantics.push(&mut result, op));
    result
}

/// Units that follow each other, between two fixed positions.
struct Block<'r, 'a> {
    units: &'r mut [Unit<'a>],
    entry: Position,
    exit: Option<Position>,
}

impl Block<'_, '_> {
    fn improve(&mut self) {
        let mut start = 0;
        while start < self.units.len() {
            let ends = start + 1..=self.units.len().min(start + MAX_GROUP);
            match ends
                .filter_map(|end| Some((end, self.best_gap(start..end)?)))
                .max_by_key(|(_, (gain, _))| *gain)
            {
                Some((end, (_, gap))) if gap < start => {
                    self.units[gap..end].rotate_right(end - start)
                }
                Some((end, (_, gap))) => self.units[start..gap].rotate_left(end - start),
                None => {}
            }
            start += 1;
        }
    }

    /// The moves that `group` adds when it comes after the unit before `left` and ahead of the one
    /// at `right`.
    fn detour(&self, group: &Range<usize>, left: usize, right: usize) -> isize {
        let from = left.checked_sub(1).map_or(self.entry, |before| self.units[before].at);
        let to = self.units.get(right).map(|unit| unit.at).or(self.exit);
        let onwards = |at: Position| to.map_or(0, |to| distance(at, to)) as isize;
        distance(from, self.units[group.start].at) as isize + onwards(self.units[group.end - 1].at)
            - onwards(from)
    }

    /// The commands that cancel if `group` is one addition and lands next to another.
    fn cancelled(&self, group: &Range<usize>, gap: usize) -> Option<isize> {
        let [Unit { at, amount: Some(amount), .. }] = self.units[group.clone()] else {
            return None;
        };
        let neighbour = self
            .units
            .get(if gap < group.start { gap } else { gap - 1 })
            .filter(|unit| unit.at == at)?
            .amount?;
        Some(if (amount < 0) == (neighbour < 0) {
            0
        } else {
            2 * amount.unsigned_abs().min(neighbour.unsigned_abs()) as isize
        })
    }

    /// What is saved by the best move of `group`, and the index of the unit that it then comes
    /// ahead of.
    fn best_gap(&self, group: Range<usize>) -> Option<(isize, usize)> {
        let now = self.detour(&group, group.start, group.end);
        let inside = distance(self.units[group.start].at, self.units[group.end - 1].at) as isize;
        let is_one_addition = group.len() == 1 && self.units[group.start].amount.is_some();
        if now + inside <= 0 && !is_one_addition {
            return None;
        }
        let passes = |other: &usize| {
            self.units[group.clone()].iter().all(|unit| unit.commutes_with(&self.units[*other]))
        };
        let earlier = (0..group.start).rev().take(MAX_DISTANCE).take_while(passes);
        let later = (group.end..self.units.len())
            .take(MAX_DISTANCE)
            .take_while(passes)
            .map(|passed| passed + 1);
        // In half commands: a merged addition counts for one, as it may make way for a shorter
        // constant.
        let gain = |gap: usize| {
            2 * (now - self.detour(&group, gap, gap))
                + self.cancelled(&group, gap).map_or(0, |saved| 2 * saved + 1)
        };
        earlier
            .chain(later)
            .map(|gap| (gain(gap), gap))
            .filter(|&(gain, _)| gain > 0)
            .max_by_key(|&(gain, _)| gain)
    }
}
