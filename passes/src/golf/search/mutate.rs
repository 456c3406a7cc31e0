//! Random edits of a program. Most break it; they are the kinds of change that golfers try by hand,
//! so enough of them do not. An edit may leave the brackets unmatched, and linking then refuses it.

use std::ops::Range;

use super::program::{Kind, Op, Position};
use crate::brainfuck::dialect::Width;
use crate::generate::Rng;
use crate::golf::constants::{BYTE_LOOPS, trip_count};

type Edit = fn(&mut Editor);

/// Each edit with its weight, which is a guess at how often it succeeds.
const EDITS: [(u32, Edit); 16] = [
    (8, |it| it.delete_operations()),
    (6, |it| it.delete_statements()),
    (6, |it| it.change_amount()),
    (6, |it| it.insert_addition()),
    (4, |it| it.move_amount()),
    (10, |it| it.move_statements()),
    (6, |it| it.move_operation()),
    (10, |it| it.shift_positions()),
    (8, |it| it.rename_cells()),
    (3, |it| it.negate()),
    (2, |it| it.mirror()),
    (6, |it| it.insert_random_code()),
    (2, |it| it.wrap_in_loop()),
    (2, |it| it.copy_statements()),
    (2, |it| it.insert_scan()),
    (1, |it| it.change_trip_count()),
];
/// The chance in percent of one more edit, and that it is near the last.
const FURTHER_EDIT: u32 = 45;
const NEARBY: u32 = 70;

/// Makes one or more edits, centred on operations within `focus`.
pub fn mutate(ops: &mut Vec<Op>, focus: Range<usize>, cell: Width, rng: &mut Rng) {
    let mut editor = Editor { index: focus.start + rng.index(focus.len()), ops, cell, rng };
    loop {
        let edit = editor.rng.weighted(&EDITS);
        edit(&mut editor);
        if !editor.rng.percent(FURTHER_EDIT) {
            return;
        }
        editor.index = match editor.rng.percent(NEARBY) {
            true => editor.index_near(),
            false => (focus.start + editor.rng.index(focus.len())).min(editor.end()),
        };
    }
}

struct Editor<'a> {
    /// The last is an `End`, and stays so.
    ops: &'a mut Vec<Op>,
    /// The centre of the edit.
    index: usize,
    cell: Width,
    rng: &'a mut Rng,
}

/// Random choices. Sizes and distances are geometric, since small edits succeed most often.
impl Editor<'_> {
    fn end(&self) -> usize {
        self.ops.len() - 1
    }

    fn coin(&mut self) -> bool {
        self.rng.seed() & 1 == 1
    }

    /// One or more, with a mean of two.
    fn small(&mut self) -> usize {
        1 + self.rng.seed().trailing_zeros() as usize
    }

    fn signed_small(&mut self) -> i32 {
        let bits = self.rng.seed();
        (1 + (bits >> 1).trailing_zeros() as i32) * if bits & 1 == 1 { 1 } else { -1 }
    }

    /// One or more, about evenly spread over the orders of magnitude.
    fn distance(&mut self) -> usize {
        let bound = 1 << self.small().min(12);
        1 + self.rng.below(bound) as usize
    }

    fn index_near(&mut self) -> usize {
        let distance = self.distance() - 1;
        let index = if self.coin() {
            self.index + distance + 1
        } else {
            self.index.saturating_sub(distance)
        };
        index.min(self.end())
    }

    /// The position from which the operation at `index` is approached.
    fn position_before(&self, index: usize) -> Position {
        index.checked_sub(1).map_or(0, |before| self.ops[before].at)
    }

    /// A position on or near the way to the operation at `index`.
    fn position_near(&mut self, index: usize) -> Position {
        let at = if self.coin() { self.ops[index].at } else { self.position_before(index) };
        at + if self.coin() { 0 } else { self.signed_small() }
    }

    /// A few whole statements from the centre.
    fn statements(&mut self) -> Range<usize> {
        let (mut wanted, mut depth, mut end) = (self.small(), 0, self.index);
        while end < self.end() && wanted > 0 {
            match self.ops[end].kind {
                Kind::Open => depth += 1,
                Kind::Close if depth == 0 => break,
                Kind::Close => depth -= 1,
                _ => {}
            }
            wanted -= usize::from(depth == 0);
            end += 1;
        }
        self.index..end
    }

    /// Operations around the centre: a few, or all to one end or to both.
    fn stretch(&mut self) -> Range<usize> {
        let start = if self.rng.below(3) == 0 { 0 } else { self.index };
        let end = match self.rng.below(3) {
            0 => self.ops.len(),
            _ => self.ops.len().min(self.index + self.distance()),
        };
        start..end
    }

    /// The other bracket of the one at `index`.
    fn partner(&self, index: usize) -> Option<usize> {
        let step = |kind| i32::from(kind == Kind::Open) - i32::from(kind == Kind::Close);
        let (direction, mut depth, mut index) = (step(self.ops[index].kind), 0, index);
        if direction == 0 {
            return None;
        }
        loop {
            depth += step(self.ops.get(index)?.kind);
            if depth == 0 {
                return Some(index);
            }
            index = index.checked_add_signed(direction as isize)?;
        }
    }

    /// How far the brackets in `range` put the positions after them out of step with the cells, if
    /// their loops do not run.
    fn drift(&self, range: Range<usize>) -> Position {
        let part = |op: &Op| match op.kind {
            Kind::Open => -op.at,
            Kind::Close => op.at,
            _ => 0,
        };
        self.ops[range].iter().map(part).sum()
    }

    fn shift(&mut self, range: Range<usize>, by: Position) {
        self.ops[range].iter_mut().for_each(|op| op.at += by);
    }

    fn shift_rest(&mut self, start: usize, by: Position) {
        self.shift(start..self.ops.len(), by);
    }

    fn addition_near(&mut self) -> Option<usize> {
        (self.index..self.end()).find(|&index| self.ops[index].kind == Kind::Add)
    }
}

/// The edits.
impl Editor<'_> {
    /// A bracket takes its partner with it.
    fn delete_operations(&mut self) {
        for index in self.index..self.end().min(self.index + self.small()) {
            if let Some(partner) = self.partner(index) {
                self.ops[partner] = Op::add(self.ops[partner].at, 0);
            }
            self.ops[index] = Op::add(self.ops[index].at, 0);
        }
    }

    /// What follows keeps either its cells or its moves.
    fn delete_statements(&mut self) {
        let range = self.statements();
        let moves = self.position_before(range.end) - self.position_before(range.start);
        let by = [self.drift(range.clone()), self.drift(range.clone()), 0, moves];
        let by = self.rng.pick(&by);
        self.shift_rest(range.end, -by);
        self.ops.drain(range);
    }

    fn change_amount(&mut self) {
        let Some(index) = self.addition_near() else { return };
        let amount = self.ops[index].amount;
        self.ops[index].amount = match self.rng.below(4) {
            0 => amount.wrapping_neg(),
            _ => amount.wrapping_add(self.signed_small()),
        };
    }

    fn insert_addition(&mut self) {
        let op = Op::add(self.position_near(self.index), self.signed_small());
        self.ops.insert(self.index, op);
    }

    /// Adds to a cell in one place and takes as much from it in another, so that it is biased
    /// between.
    fn move_amount(&mut self) {
        let op = self.ops[self.index];
        let whole = op.kind == Kind::Add && self.coin();
        let amount = if whole { op.amount.wrapping_neg() } else { self.signed_small() };
        let mut others = (0..self.ops.len()).filter(|&other| self.ops[other].at == op.at);
        let other = others.nth(self.rng.index(others.clone().count())).unwrap_or(self.index);
        let other = (other + usize::from(self.coin())).min(self.end());
        let sign = if self.rng.below(4) == 0 { 1 } else { -1 };
        self.ops.insert(other, Op::add(op.at, amount.wrapping_mul(sign)));
        self.ops.insert(self.index + usize::from(other <= self.index), Op::add(op.at, amount));
    }

    fn move_statements(&mut self) {
        let (range, distance) = (self.statements(), self.distance());
        let (count, earlier) = (range.len(), self.coin());
        let passed = match earlier {
            true => range.start.saturating_sub(distance)..range.start,
            false => range.end..self.end().min(range.end + distance),
        };
        if self.rng.below(4) == 0 {
            // Keeps the moved code as far from its new neighbour as it was from its old one.
            let by = self.position_before(passed.end) - self.position_before(passed.start);
            self.shift(range.clone(), if earlier { -by } else { by });
        }
        match earlier {
            true => self.ops[passed.start..range.end].rotate_right(count),
            false => self.ops[range.start..passed.end].rotate_left(count),
        }
    }

    /// Moves one operation, which may be a bracket, and perhaps puts it on another cell.
    fn move_operation(&mut self) {
        if self.index < self.end() {
            let mut op = self.ops.remove(self.index);
            let index = self.index_near();
            if self.coin() {
                op.at = self.position_near(index);
            }
            self.ops.insert(index, op);
        }
    }

    fn shift_positions(&mut self) {
        let by = self.signed_small();
        let range = match self.rng.below(4) {
            0 => self.index..self.index + 1,
            1 => self.statements(),
            _ => self.stretch(),
        };
        self.shift(range, by);
    }

    /// Within a stretch, swaps two cells, uses one for the other, or moves one past others.
    fn rename_cells(&mut self) {
        let (range, from) = (self.stretch(), self.ops[self.index].at);
        let (to, how) = (from + self.signed_small(), self.rng.below(3));
        for op in &mut self.ops[range] {
            op.at = match (op.at, how) {
                (at, _) if at == from => to,
                (at, 0) if at == to => from,
                (at, 1) if (from.min(to)..=from.max(to)).contains(&at) => at + (from - to).signum(),
                (at, _) => at,
            };
        }
    }

    /// Within a stretch, negates the additions to one cell or to all.
    fn negate(&mut self) {
        let (range, at, all) = (self.stretch(), self.ops[self.index].at, self.rng.below(4) == 0);
        for op in self.ops[range].iter_mut().filter(|op| all || op.at == at) {
            op.amount = op.amount.wrapping_neg();
        }
    }

    fn mirror(&mut self) {
        let range = if self.coin() { self.statements() } else { self.stretch() };
        let sum = self.position_near(self.index) + self.ops[self.index].at;
        self.ops[range].iter_mut().for_each(|op| op.at = sum - op.at);
    }

    /// Puts a few random commands in the place of some statements, or between two.
    fn insert_random_code(&mut self) {
        let range = if self.rng.below(4) == 0 { self.index..self.index } else { self.statements() };
        let old_drift = self.drift(range.clone());
        let (mut at, mut depth, mut next) = (self.position_near(range.start), 0, range.start);
        self.ops.drain(range.clone());
        let mut left = self.small() + self.distance().min(8);
        while left > 0 || depth > 0 {
            left = left.saturating_sub(1);
            let op = match self.rng.below(if left > 0 { 7 } else { 4 }) {
                0 | 1 if depth > 0 && left == 0 => Op::new(Kind::Close, at),
                0 | 4 => Op::add(at, self.rng.pick(&[1, -1])),
                1 if depth > 0 => Op::new(Kind::Close, at),
                1 | 5 => Op::new(Kind::Open, at),
                _ => {
                    at += self.rng.pick(&[1, -1]);
                    continue;
                }
            };
            if op.kind == Kind::Open && left == 0 {
                continue;
            }
            depth += i32::from(op.kind == Kind::Open) - i32::from(op.kind == Kind::Close);
            self.ops.insert(next, op);
            next += 1;
        }
        let by = [self.drift(range.start..next) - old_drift, 0, self.signed_small()];
        let by = self.rng.pick(&by);
        self.shift_rest(next, by);
    }

    fn wrap_in_loop(&mut self) {
        let range = self.statements();
        let open = self.position_near(range.start);
        let close = if self.coin() { open } else { self.position_near(range.end) };
        self.ops.insert(range.end, Op::new(Kind::Close, close));
        self.ops.insert(range.start, Op::new(Kind::Open, open));
    }

    /// Puts a copy of any statements in the place of some here, or ahead of them.
    fn copy_statements(&mut self) {
        let target = if self.coin() { self.index..self.index } else { self.statements() };
        self.index = self.rng.index(self.ops.len());
        let source = self.statements();
        let by = if self.coin() {
            0
        } else {
            self.position_near(target.start) - self.ops[source.start].at
        };
        let copy: Vec<Op> =
            self.ops[source].iter().map(|op| Op { at: op.at + by, ..*op }).collect();
        self.index = target.start;
        self.ops.splice(target, copy);
    }

    /// Puts `[<]` or `[>]` in the place of most of a move, or makes a loop of an operation on the
    /// way.
    fn insert_scan(&mut self) {
        let (from, to) = (self.position_before(self.index), self.ops[self.index].at);
        let stride = if to < from { -1 } else { 1 };
        let open = from + stride * self.rng.pick(&[0, 0, 1, -1]);
        let close = open + stride * self.rng.pick(&[1, 1, 1, 2]);
        let landing = close + if self.rng.below(4) == 0 { 0 } else { self.signed_small() };
        self.shift_rest(self.index, landing - to);
        let scan = [Op::new(Kind::Open, open), Op::new(Kind::Close, close)];
        self.ops.splice(self.index..self.index, scan);
    }

    /// Gives a loop that follows the setting of its counter another trip count, with the factors
    /// that come nearest to the same products. Repair makes up the rest.
    fn change_trip_count(&mut self) {
        /// The trip counts tried without wrapping: around the root of a byte.
        const SMALL: std::ops::RangeInclusive<u32> = 2..=20;
        let is_counted = |pair: &[Op]| {
            (pair[0].kind, pair[1].kind) == (Kind::Add, Kind::Open) && pair[0].at == pair[1].at
        };
        let Some(offset) = self.ops[self.index..].windows(2).position(is_counted) else { return };
        let (start, open) = (self.index + offset, self.ops[self.index + offset + 1]);
        let Some(close) = self.partner(start + 1) else { return };
        let old = trip_count(self.ops[start].amount as u32, open.amount as u32, self.cell);
        let Some(old) = old else { return };
        let wraps = self.cell == Width::W8 && self.coin();
        let trips = self.rng.within(if wraps { *SMALL.start()..=255 } else { SMALL }) as i32;
        let counter = wraps.then(|| BYTE_LOOPS.counter(trips as u8));
        let (first, mut step) = counter.map_or((trips, -1), |it| (it.start, it.step));
        self.ops[start].amount = first;
        for op in self.ops[start + 2..close].iter_mut().filter(|op| op.kind == Kind::Add) {
            let product = op.amount.wrapping_mul(old as i32);
            op.amount = match (op.at == open.at, self.cell) {
                (true, _) => std::mem::take(&mut step),
                (false, Width::W8) => BYTE_LOOPS.split(product as u8, trips as u8).0,
                (false, _) => product.saturating_add(product.signum() * trips / 2) / trips,
            };
        }
    }
}
