//! Dead-code elimination. A backward liveness analysis finds the cells that can still affect the
//! output or the ending, and work on the rest is dropped: `,[>+>+<<-]>.` becomes `,[>+<-]>.`.
//!
//! A loop is dropped only if it surely ends. A touch that may fault is dropped only if one as far
//! left follows it with no output or loop in between.

use fxhash::FxHashMap;

use super::floor::floors;
use super::ops::{Kind, Op, Position, Semantics};
use super::summary::{Loop, Summaries, tested};
use super::value::Value;
use crate::brainfuck::dialect::Eof;

pub fn drop_dead_work(ops: &[Op], semantics: Semantics) -> Vec<Op> {
    let summaries = Summaries::new(ops, semantics);
    let mut walk = Walk {
        ops,
        floors: floors(ops, &summaries, semantics),
        summaries: &summaries,
        semantics,
        live: FxHashMap::default(),
        others_live: false,
        reads_follow: false,
        floor_ahead: Position::MAX,
        heads: Vec::new(),
        kept: Vec::with_capacity(ops.len()),
    };
    let mut end = ops.len();
    while end > 0 {
        end = walk.visit(end - 1);
    }
    let mut result = Vec::with_capacity(walk.kept.len());
    walk.kept.into_iter().rev().for_each(|op| semantics.push(&mut result, op));
    result
}

struct Walk<'a> {
    ops: &'a [Op],
    floors: Vec<Position>,
    summaries: &'a Summaries,
    semantics: Semantics,
    live: FxHashMap<Position, bool>,
    /// Whether cells not in `live` are.
    others_live: bool,
    reads_follow: bool,
    /// The leftmost cell that is surely touched before the next output or loop.
    floor_ahead: Position,
    /// For each loop being walked, whether the cells that it uses are live ahead of it.
    heads: Vec<Vec<(Position, bool)>>,
    /// Last first.
    kept: Vec<Op>,
}

impl Walk<'_> {
    fn is_live(&self, at: Position) -> bool {
        self.live.get(&at).copied().unwrap_or(self.others_live)
    }

    /// Whether a touch of `at`, in the place of the operation at `index`, is needed for its fault.
    fn may_fault(&self, index: usize, at: Position) -> bool {
        at < self.floors[index].min(self.floor_ahead)
    }

    /// Deals with an operation or a whole loop, and returns its first index.
    fn visit(&mut self, index: usize) -> usize {
        let op = self.ops[index];
        let (is_live, may_fault) = (self.is_live(op.at), self.may_fault(index, op.at));
        match op.kind {
            Kind::Add(amount) if is_live && amount != 0 => self.keep(op),
            Kind::Add(_) if may_fault => {
                self.keep(Op { kind: Kind::Add(if is_live { 0 } else { 1 }), ..op })
            }
            Kind::Read if is_live || may_fault || self.reads_follow => {
                self.keep(op);
                self.live.insert(op.at, is_live && self.semantics.eof == Eof::Unchanged);
                self.reads_follow = true;
            }
            Kind::Add(_) | Kind::Read => {}
            Kind::Write => self.observe(op),
            Kind::Close if self.is_dead(self.summaries.of(index)) => {
                return self.summaries.of(index).open;
            }
            Kind::Close => self.enter(self.summaries.of(index)),
            Kind::Open => self.leave(self.summaries.of(index)),
        }
        index
    }

    fn is_dead(&self, summary: &Loop) -> bool {
        let cells = self.summaries.cells(summary);
        if !summary.ends || summary.writes || summary.reads && self.reads_follow {
            return false;
        }
        let lowest = cells[0].at.min(self.ops[summary.open].at);
        if summary.is_balanced() {
            let changes_nothing_live =
                cells.iter().all(|cell| cell.value == Value::UNCHANGED || !self.is_live(cell.at));
            changes_nothing_live && !self.may_fault(summary.open, lowest)
        } else {
            self.kept.is_empty()
                && !self.may_fault(summary.open, lowest)
                && (summary.shift > 0 || !self.semantics.may_fault)
        }
    }

    /// Goes in at the `]`. What the next iteration may depend on is live at the end of this one.
    fn enter(&mut self, summary: &Loop) {
        let (close, cells) = (self.ops[summary.close], self.summaries.cells(summary));
        self.reads_follow |= summary.reads;
        if summary.is_balanced() {
            let head: Vec<_> =
                cells.iter().map(|cell| (cell.at, cell.exposed || self.is_live(cell.at))).collect();
            if tested(cells, close.at) != Value::ZERO {
                self.live.extend(head.iter().copied());
            }
            self.heads.push(head);
        } else {
            self.make_all_live();
        }
        self.observe(close);
    }

    fn leave(&mut self, summary: &Loop) {
        if summary.is_balanced() {
            self.live.extend(self.heads.pop().expect("the brackets match"));
        } else {
            self.make_all_live();
        }
        let open = self.ops[summary.open];
        self.observe(open);
        if summary.is_clear() && self.semantics.clearing_is_quick() {
            self.live.insert(open.at, false);
        }
    }

    fn make_all_live(&mut self) {
        (self.live, self.others_live) = (FxHashMap::default(), true);
    }

    fn observe(&mut self, op: Op) {
        self.live.insert(op.at, true);
        self.floor_ahead = op.at;
        self.kept.push(op);
    }

    fn keep(&mut self, op: Op) {
        self.floor_ahead = self.floor_ahead.min(op.at);
        self.kept.push(op);
    }
}
