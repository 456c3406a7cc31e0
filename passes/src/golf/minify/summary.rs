//! Loop summaries: what one iteration of each loop does to each cell, whether the loop is balanced
//! (leaves the pointer where it found it), and whether it surely ends. They are worked out from the
//! innermost loops outwards, and let every pass treat a loop as one operation.

use std::ops::Range;

use fxhash::FxHashMap;

use super::ops::{Kind, Op, Position, Semantics};
use super::value::{TripCount, Value};
use crate::brainfuck::dialect::{Eof, TapeShape};

/// Nothing is said of a loop with more levels than this inside it. So no operation is copied into
/// more summaries than this, and the time stays linear.
const MAX_HEIGHT: u32 = 64;

/// What an iteration does with one cell.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub at: Position,
    pub value: Value,
    /// Whether it does more than add to the cell.
    pub observed: bool,
    /// Whether it may depend on what the cell held before.
    pub exposed: bool,
    /// Whether it has surely overwritten the cell.
    overwritten: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Loop {
    /// Indices of operations.
    pub open: usize,
    pub close: usize,
    /// The position of its `]` less that of its `[`.
    pub shift: Position,
    /// Whether it has an unbalanced loop inside. Then `cells` are only those used after the last of
    /// them.
    pub has_unbalanced_inner: bool,
    pub writes: bool,
    pub reads: bool,
    /// Whether it ends, whatever the tape holds, unless it faults.
    pub ends: bool,
    /// Whether its body has only additions.
    pub is_simple: bool,
    cells: Range<usize>,
    height: u32,
}

impl Loop {
    pub fn is_balanced(&self) -> bool {
        self.shift == 0 && !self.has_unbalanced_inner
    }

    /// Whether its levels together can make more than 65,536 iterations.
    pub fn may_be_slow(&self, semantics: Semantics) -> bool {
        (self.height + 1) * semantics.cell.bits() > 16
    }

    /// Whether it is `[-]` or does just the same.
    pub fn is_clear(&self) -> bool {
        self.is_simple && self.is_balanced() && self.ends && self.cells.len() == 1
    }
}

pub struct Summaries {
    loops: Vec<Loop>,
    /// For each bracket, the index of its loop.
    indices: Vec<u32>,
    uses: Vec<Use>,
}

impl Summaries {
    pub fn new(ops: &[Op], semantics: Semantics) -> Self {
        let mut this = Self { loops: Vec::new(), indices: vec![0; ops.len()], uses: Vec::new() };
        let mut bodies: Vec<Body> = Vec::new();
        for (index, op) in ops.iter().enumerate() {
            match (op.kind, bodies.last_mut()) {
                (Kind::Open, _) => bodies.push(Body::new(index)),
                (Kind::Close, _) => {
                    let body = bodies.pop().expect("the brackets match");
                    let summary = body.finish(ops, index, &mut this.uses, semantics);
                    if let Some(outer) = bodies.last_mut() {
                        outer.include(
                            &summary,
                            &this.uses[summary.cells.clone()],
                            op.at,
                            semantics,
                        );
                    }
                    for bracket in [summary.open, index] {
                        this.indices[bracket] = this.loops.len() as u32;
                    }
                    this.loops.push(summary);
                }
                (_, Some(body)) => body.perform(op, semantics),
                (_, None) => {}
            }
        }
        this
    }

    /// The loop that the bracket at `index` belongs to.
    pub fn of(&self, index: usize) -> &Loop {
        &self.loops[self.indices[index] as usize]
    }

    pub fn all_are_balanced(&self) -> bool {
        self.loops.iter().all(Loop::is_balanced)
    }

    /// In order of position. The cell that the `]` tests is always among them.
    pub fn cells(&self, summary: &Loop) -> &[Use] {
        &self.uses[summary.cells.clone()]
    }
}

pub fn find(cells: &[Use], at: Position) -> Option<&Use> {
    cells.binary_search_by_key(&at, |cell| cell.at).ok().map(|index| &cells[index])
}

/// The effect of an iteration on the cell that the `]` at `at` tests.
pub fn tested(cells: &[Use], at: Position) -> Value {
    find(cells, at).map_or(Value::Unknown, |cell| cell.value)
}

/// A loop's summary as far as its body has been read.
struct Body {
    summary: Loop,
    cells: FxHashMap<Position, Use>,
}

impl Body {
    fn new(open: usize) -> Self {
        Self {
            summary: Loop { open, ends: true, is_simple: true, ..Loop::default() },
            cells: FxHashMap::default(),
        }
    }

    fn cell(&mut self, at: Position) -> &mut Use {
        let value =
            if self.summary.has_unbalanced_inner { Value::Unknown } else { Value::UNCHANGED };
        self.cells.entry(at).or_insert(Use {
            at,
            value,
            observed: false,
            exposed: false,
            overwritten: false,
        })
    }

    fn observe(&mut self, at: Position) -> &mut Use {
        let cell = self.cell(at);
        cell.observed = true;
        cell.exposed |= !cell.overwritten;
        cell
    }

    fn overwrite(&mut self, at: Position, value: Value) {
        let cell = self.cell(at);
        (cell.value, cell.observed, cell.overwritten) = (value, true, true);
    }

    fn perform(&mut self, op: &Op, semantics: Semantics) {
        match op.kind {
            Kind::Add(amount) => {
                let cell = self.cell(op.at);
                cell.value = cell.value.plus(amount, semantics);
            }
            Kind::Read if semantics.eof == Eof::Unchanged => {
                self.observe(op.at).value = Value::Unknown
            }
            Kind::Read => self.overwrite(op.at, Value::Unknown),
            _ => _ = self.observe(op.at),
        }
        self.summary.is_simple &= matches!(op.kind, Kind::Add(_));
        self.summary.reads |= op.kind == Kind::Read;
        self.summary.writes |= op.kind == Kind::Write;
    }

    /// Takes in an inner loop whose `]` is at `at`.
    fn include(&mut self, inner: &Loop, cells: &[Use], at: Position, semantics: Semantics) {
        let summary = &mut self.summary;
        summary.is_simple = false;
        summary.reads |= inner.reads;
        summary.writes |= inner.writes;
        summary.ends &= inner.ends;
        summary.height = summary.height.max(inner.height + 1);
        if inner.is_clear() && semantics.clearing_is_quick() {
            self.overwrite(at, Value::ZERO);
        } else if inner.is_balanced() {
            let trips = TripCount::of(self.observe(at).value, tested(cells, at), semantics);
            for inner in cells {
                let cell = self.cell(inner.at);
                cell.value = cell.value.after(inner.value, trips, semantics);
                cell.observed |= inner.observed;
                cell.exposed |= inner.exposed && !cell.overwritten;
            }
        } else {
            let before = std::mem::take(&mut self.cells);
            self.summary.has_unbalanced_inner = true;
            // Around the pointer, what held before the loop and holds after an iteration holds
            // after the loop.
            for cell in cells.iter().filter(|cell| cell.value.known().is_some()) {
                if before.get(&(cell.at - inner.shift)).is_some_and(|old| old.value == cell.value) {
                    self.overwrite(cell.at, cell.value);
                }
            }
        }
        self.cell(at).value = Value::ZERO;
    }

    fn finish(
        mut self,
        ops: &[Op],
        close: usize,
        uses: &mut Vec<Use>,
        semantics: Semantics,
    ) -> Loop {
        let (start, end) = (ops[self.summary.open].at, ops[close].at);
        if self.summary.height > MAX_HEIGHT {
            self.summary.has_unbalanced_inner = true;
            self.cells = FxHashMap::default();
        }
        let tested = self.observe(end).value;
        let Self { mut summary, cells } = self;
        (summary.close, summary.shift, summary.cells) =
            (close, end - start, uses.len()..uses.len() + cells.len());
        uses.extend(cells.into_values());
        let cells = &mut uses[summary.cells.clone()];
        cells.sort_unstable_by_key(|cell| cell.at);
        let counts_down =
            summary.shift == 0 && matches!(tested, Value::Plus(step) if step % 2 != 0);
        // A loop that changes nothing ahead of itself comes to the zeros beyond all that is in use.
        let is_behind = |cell: &Use| (cell.at - end).signum() == -summary.shift.signum();
        let runs_out = summary.shift != 0
            && !matches!(semantics.tape, TapeShape::Wrap(_))
            && cells.iter().all(|cell| cell.value == Value::UNCHANGED || is_behind(cell));
        summary.ends &=
            !summary.has_unbalanced_inner && (tested == Value::ZERO || counts_down || runs_out);
        summary
    }
}
