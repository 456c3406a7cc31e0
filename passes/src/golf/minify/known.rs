//! Constant propagation. Drops loops that are never entered and the brackets of those that run
//! exactly once, and rewrites each stretch whose effect is known (see [`Segment`]).
//! `+[>,.<-]` becomes `>,.`.
//!
//! A cell is only ever known once it is surely on the tape, so dropping a touch of one hides no
//! fault.

use fxhash::FxHashMap;

use super::floor::floors;
use super::ops::{Kind, Op, Position, Semantics};
use super::segment::Segment;
use super::summary::{Loop, Summaries, Use, tested};
use super::value::{TripCount, Value};
use crate::brainfuck::dialect::TapeShape;

/// Whether loops that add constants are taken apart and planned again. That is all or nothing for
/// a stretch, so a pass that leaves them alone can still improve what lies between them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Constants {
    Replanned,
    Kept,
}

pub fn use_known_values(ops: &[Op], semantics: Semantics, constants: Constants) -> Vec<Op> {
    propagate(ops, semantics, constants, |_, _| {})
}

/// Calls `visit` with the index of each operation that may run, in order, and with a test of
/// whether the cell at a position is then known to be zero. It does not go into loops that only
/// clear.
pub fn visit_with_zeros(ops: &[Op], semantics: Semantics, visit: impl FnMut(usize, IsZero)) {
    propagate(ops, semantics, Constants::Kept, visit);
}

pub type IsZero<'a> = &'a dyn Fn(Position) -> bool;

fn propagate(
    ops: &[Op],
    semantics: Semantics,
    constants: Constants,
    mut visit: impl FnMut(usize, IsZero),
) -> Vec<Op> {
    let summaries = Summaries::new(ops, semantics);
    let floors = floors(ops, &summaries, semantics);
    let zeros_from = if semantics.tape == TapeShape::Right { 0 } else { Position::MIN };
    let mut walk = Walk {
        ops,
        summaries: &summaries,
        semantics,
        constants,
        facts: Facts { cells: FxHashMap::default(), zeros_from },
        bias: 0,
        exits: Vec::new(),
        segment: Segment::default(),
        result: Vec::with_capacity(ops.len()),
    };
    let mut index = 0;
    while index < ops.len() {
        visit(index, &|at| walk.facts.get(at + walk.bias) == Value::ZERO);
        index = walk.visit(index, floors[index]);
    }
    walk.flush(None);
    walk.result
}

/// What is known of the tape at one point. Values are either exact or unknown.
struct Facts {
    cells: FxHashMap<Position, Value>,
    /// Other cells are zero from here on.
    zeros_from: Position,
}

impl Facts {
    /// Facts around `at`. All cells are zero that are `frontier` or more to the right of it.
    fn around(at: Position, values: Values, frontier: Option<Position>) -> Self {
        let zeros_from = frontier.map_or(Position::MAX, |frontier| at + frontier);
        Self { cells: placed(at, values).collect(), zeros_from }
    }

    /// The distance from `at` to the first cell from which the rest of the tape is zero.
    fn frontier(&self, at: Position) -> Option<Position> {
        let in_use =
            self.cells.iter().filter(|(_, value)| **value != Value::ZERO).map(|(cell, _)| cell + 1);
        Some(in_use.fold(self.zeros_from.max(at + 1), Position::max))
            .filter(|&from| from != Position::MAX)
            .map(|from| from - at)
    }

    fn get(&self, at: Position) -> Value {
        self.cells.get(&at).copied().unwrap_or(if at >= self.zeros_from {
            Value::ZERO
        } else {
            Value::Unknown
        })
    }
}

/// Values by their offset from the pointer.
type Values = Vec<(Position, Value)>;

fn placed(at: Position, values: Values) -> impl Iterator<Item = (Position, Value)> {
    values.into_iter().map(move |(offset, value)| (at + offset, value))
}

/// What to do at a `]`.
enum Exit {
    Dropped,
    /// The cells that the loop uses have these values, and the rest are as they were.
    Balanced(Values),
    /// Only these values are known, and the frontier.
    Unbalanced(Values, Option<Position>),
}

struct Walk<'a> {
    ops: &'a [Op],
    summaries: &'a Summaries,
    semantics: Semantics,
    constants: Constants,
    facts: Facts,
    /// What dropping unbalanced loops has added to positions. The facts have it too.
    bias: Position,
    exits: Vec<Exit>,
    segment: Segment,
    result: Vec<Op>,
}

impl Walk<'_> {
    fn op(&self, index: usize) -> Op {
        Op { at: self.ops[index].at + self.bias, ..self.ops[index] }
    }

    /// Deals with an operation or a whole loop, and returns the index of the next.
    fn visit(&mut self, index: usize, floor: Position) -> usize {
        let (op, floor) = (self.op(index), floor.saturating_add(self.bias));
        match op.kind {
            Kind::Add(amount) => {
                self.extend_segment(op.at, floor);
                self.segment.ops.push(op);
                self.add(op, amount);
            }
            Kind::Write => self.keep(op),
            Kind::Read => {
                self.keep(op);
                self.facts.cells.insert(op.at, Value::Unknown);
            }
            Kind::Open => return self.open(self.summaries.of(index), floor),
            Kind::Close => self.close(op),
        }
        index + 1
    }

    fn open(&mut self, summary: &Loop, floor: Position) -> usize {
        let (open, cells) = (self.op(summary.open), self.summaries.cells(summary));
        let (counter, end) = (self.facts.get(open.at), self.ops[summary.close].at);
        let effect = tested(cells, end);
        let trips = TripCount::of(
            counter,
            if summary.is_balanced() { effect } else { Value::Unknown },
            self.semantics,
        );
        let once = match summary.has_unbalanced_inner {
            true => effect == Value::ZERO,
            false => {
                self.facts.get(end + self.bias).after(effect, TripCount::Exactly(1), self.semantics)
                    == Value::ZERO
            }
        };
        match trips {
            TripCount::Exactly(0) => self.skip(summary, open.at),
            _ if summary.is_clear() => self.clear(summary, effect, floor),
            TripCount::Exactly(trips)
                if summary.is_simple && self.constants == Constants::Replanned =>
            {
                self.unroll(summary, trips, floor);
            }
            _ => {
                if once && trips != TripCount::Any || self.only_wraps_a_loop(summary) {
                    self.exits.push(Exit::Dropped);
                } else {
                    self.keep(open);
                    self.enter(summary, cells, trips, once);
                }
                return summary.open + 1;
            }
        }
        summary.close + 1
    }

    /// `[[...]]`
    fn only_wraps_a_loop(&self, summary: &Loop) -> bool {
        let (first, last) = (summary.open + 1, summary.close - 1);
        self.ops[first].kind == Kind::Open
            && self.summaries.of(first).close == last
            && self.ops[first].at == self.ops[summary.open].at
            && self.ops[last].at == self.ops[summary.close].at
    }

    fn skip(&mut self, summary: &Loop, at: Position) {
        // Positions on either side may now lie further apart than a circular tape is long.
        if summary.shift != 0 && matches!(self.semantics.tape, TapeShape::Wrap(_)) {
            self.flush(Some(at));
            self.facts = Facts::around(at, vec![(0, Value::ZERO)], None);
        }
        self.bias -= summary.shift;
    }

    /// Keeps only what holds at the start of every iteration, and works out what holds after the
    /// last.
    fn enter(&mut self, summary: &Loop, cells: &[Use], trips: TripCount, once: bool) {
        let (start, end) = (self.op(summary.open).at, self.ops[summary.close].at);
        let values = |trips: TripCount| -> Values {
            // After an unbalanced iteration an offset names another cell, so only exact values
            // carry over.
            let relevant =
                cells.iter().filter(|cell| summary.is_balanced() || cell.value.known().is_some());
            let value = |cell: &Use| {
                self.facts.get(start + cell.at - end).after(cell.value, trips, self.semantics)
            };
            relevant.map(|cell| (cell.at - end, value(cell))).collect()
        };
        let (head, exit) = (values(TripCount::Any), values(trips));
        if summary.is_balanced() {
            self.facts.cells.extend(placed(start, head).filter(|_| !once));
            return self.exits.push(Exit::Balanced(exit));
        }
        // A loop that moves right only gets nearer to the untouched zeros, but for those it
        // touches.
        let keeps_frontier = !summary.has_unbalanced_inner
            && summary.shift > 0
            && !matches!(self.semantics.tape, TapeShape::Wrap(_));
        let touched = cells.last().map_or(0, |highest| highest.at + 1 - end);
        let frontier = keeps_frontier
            .then(|| self.facts.frontier(start))
            .flatten()
            .map(|old| old.max(touched));
        if !once {
            self.facts = Facts::around(start, head, frontier);
        }
        self.exits.push(Exit::Unbalanced(exit, frontier));
    }

    fn close(&mut self, op: Op) {
        let exit = self.exits.pop().expect("the brackets match");
        if !matches!(exit, Exit::Dropped) {
            self.keep(op);
        }
        match exit {
            Exit::Dropped => return,
            Exit::Balanced(values) => self.facts.cells.extend(placed(op.at, values)),
            Exit::Unbalanced(values, frontier) => {
                self.facts = Facts::around(op.at, values, frontier)
            }
        }
        self.facts.cells.insert(op.at, Value::ZERO);
    }

    fn add(&mut self, op: Op, amount: i32) {
        let old = self.facts.get(op.at);
        self.segment.add(op, old.known(), amount, self.semantics);
        self.facts.cells.insert(op.at, old.plus(amount, self.semantics));
    }

    fn clear(&mut self, summary: &Loop, effect: Value, floor: Position) {
        let open = self.op(summary.open);
        let old = self.facts.get(open.at).known();
        if old.is_none() && !self.semantics.clearing_is_quick() && self.segment.changes(open.at) {
            self.flush(Some(open.at));
        }
        self.absorb(summary, floor);
        self.segment.clear(open, old, if matches!(effect, Value::Plus(1..)) { 1 } else { -1 });
        self.facts.cells.insert(open.at, Value::ZERO);
    }

    fn unroll(&mut self, summary: &Loop, trips: u32, floor: Position) {
        self.absorb(summary, floor);
        for index in summary.open..summary.close {
            if let op @ Op { kind: Kind::Add(amount), .. } = self.op(index) {
                self.add(op, amount.wrapping_mul(trips as i32));
            }
        }
    }

    fn absorb(&mut self, summary: &Loop, floor: Position) {
        self.extend_segment(self.op(summary.open).at, floor);
        for index in summary.open..=summary.close {
            self.segment.ops.push(self.op(index));
        }
    }

    /// Makes sure that the segment has room for an operation at `at`.
    fn extend_segment(&mut self, at: Position, floor: Position) {
        if !self.segment.has_room_for(at) {
            self.flush(Some(at));
        }
        if self.segment.ops.is_empty() {
            self.segment.floor = floor;
        }
    }

    fn keep(&mut self, op: Op) {
        self.flush(Some(op.at));
        self.result.push(op);
    }

    fn flush(&mut self, exit: Option<Position>) {
        let entry = self.result.last().map_or(0, |op| op.at);
        self.segment.shorten(entry, exit, self.semantics, |at| self.facts.get(at).known());
        self.segment.ops.drain(..).for_each(|op| self.semantics.push(&mut self.result, op));
    }
}
