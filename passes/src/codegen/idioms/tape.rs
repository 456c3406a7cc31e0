//! Builds a sketch, and keeps track of which cells are in use.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use smallvec::SmallVec;

use crate::brainfuck::dialect::Width;
use crate::codegen::sketch::{Cell, GroupId, LiveInterval, Offset, Sketch, StableId, Step, Tick};
use crate::codegen::spread::{close_gaps, spread_groups};
use crate::flow::BlockId;
use crate::flow::digits::Digits;
use crate::golf::constants::{self, LONGEST_PLAIN_START};
use crate::span::Span;

/// Far more than the cells of any group, so a free stride is always found.
const WIDEST_STRIDE: Offset = 64;

pub struct Tape {
    pub digits: Digits,
    pub sketch: Sketch,
    /// The source of the steps that come next.
    pub origin: Span,
    /// The side on which idioms first look for free neighbours: 1 or -1.
    pub side: Offset,
    /// Whether a cell that is discarded outside all loops may stay as it is, never to be used again.
    pub may_leave_junk: bool,
    /// Whether the tape goes on for ever to the right.
    pub is_endless: bool,
    pub open_loops: u32,
    /// Such clears: the index of the step, its cell, and when it is released.
    optional_clears: Vec<(usize, Cell, Tick)>,
    /// The indices of the steps in loops that clear the only value on the tape.
    last_values: Vec<usize>,
    /// How many steps there were after the latest way back from the end of a row.
    pub(super) returned_at: Option<usize>,
    /// Each held cell, with the tick at which it was claimed.
    held: BTreeMap<Cell, Tick>,
    tick: Tick,
    released_this_tick: bool,
    next_id: StableId,
}

impl Tape {
    pub fn new(digits: Digits) -> Self {
        Self {
            digits,
            sketch: Sketch::default(),
            origin: Span::default(),
            side: 1,
            may_leave_junk: false,
            is_endless: false,
            open_loops: 0,
            optional_clears: Vec::new(),
            last_values: Vec::new(),
            returned_at: None,
            held: BTreeMap::new(),
            tick: 0,
            released_this_tick: false,
            next_id: StableId { block: BlockId::ENTRY, statement: 0, serial: 0 },
        }
    }

    /// Drops the optional clears of cells that nothing later uses or slides over.
    pub fn finish(mut self) -> Sketch {
        let mut last_use = BTreeMap::new();
        for interval in &self.sketch.intervals {
            let last = last_use.entry(interval.cell).or_insert(0);
            *last = interval.last.max(*last);
        }
        let last_slide =
            self.sketch.steps.iter().rposition(|step| matches!(step.0, Step::Slide { .. }));
        let mut has_junk = false;
        for (index, cell, tick) in std::mem::take(&mut self.optional_clears) {
            let is_anchored = self.sketch.anchor.is_some_and(|anchor| anchor.group() == cell.group);
            if last_use[&cell] == tick && last_slide < Some(index) && !is_anchored {
                self.sketch.steps[index].0 = Step::Add(cell, 0);
                self.reserve(cell, tick);
                has_junk |= self.last_values.last() > Some(&index);
            }
        }
        if !has_junk && self.sketch.anchor.is_none() {
            self.use_fresh_tape();
        }
        self.sketch.steps.retain(|step| !matches!(step.0, Step::Add(_, 0)));
        spread_groups(&mut self.sketch);
        close_gaps(&mut self.sketch);
        self.sketch
    }

    /// Only a clear just before a read may become a step to fresh tape, so a program never takes
    /// more tape than in proportion to its input.
    fn use_fresh_tape(&mut self) {
        for index in std::mem::take(&mut self.last_values) {
            let mut later = self.sketch.steps[index + 1..].iter().map(|step| &step.0);
            let next = later.find(|step| !matches!(step, Step::Close(_) | Step::Add(..)));
            if let (Step::Clear(cell), Some(Step::Read(_))) = (&self.sketch.steps[index].0, next) {
                self.sketch.steps[index].0 = Step::Abandon(*cell);
            }
        }
    }

    pub fn begin_statement(&mut self, block: BlockId, statement: u32, origin: Span) {
        self.next_id = StableId { block, statement, serial: 0 };
        self.origin = origin;
    }

    /// A cell in a new group. It is not yet held.
    pub fn new_cell(&mut self) -> Cell {
        self.sketch.groups.push(self.next_id);
        self.next_id.serial += 1;
        Cell { group: GroupId(self.sketch.groups.len() as u32 - 1), offset: 0 }
    }

    pub fn claim(&mut self, cell: Cell) -> Cell {
        self.tick += Tick::from(std::mem::take(&mut self.released_this_tick));
        let earlier = self.held.insert(cell, self.tick);
        debug_assert!(earlier.is_none(), "{cell:?} is claimed twice");
        cell
    }

    pub fn claim_new(&mut self) -> Cell {
        let cell = self.new_cell();
        self.claim(cell)
    }

    /// The cell must be zero.
    pub fn release(&mut self, cell: Cell) {
        let first = self.held.remove(&cell).expect("only a held cell is released");
        self.reserve(cell, first);
        self.released_this_tick = true;
    }

    /// Keeps other groups off a cell from `first` until now.
    pub fn reserve(&mut self, cell: Cell, first: Tick) {
        self.sketch.intervals.push(LiveInterval { cell, first, last: self.tick });
    }

    pub fn now(&self) -> Tick {
        self.tick
    }

    pub fn held(&self) -> impl Iterator<Item = Cell> {
        self.held.keys().copied()
    }

    pub fn is_held(&self, cell: Cell) -> bool {
        self.held.contains_key(&cell)
    }

    /// Whether a cell is zero and may be claimed: it is not held, nor part of the array or the stack.
    pub fn is_free(&self, cell: Cell) -> bool {
        !self.is_held(cell)
            && self
                .sketch
                .anchor
                .is_none_or(|anchor| anchor.group() != cell.group || anchor.allows(cell.offset))
    }

    /// The nearest stride at which the `count` cells after `cell` are free, and `usable`.
    pub fn free_stride(
        &self,
        cell: Cell,
        count: Offset,
        usable: impl Fn(Cell) -> bool,
    ) -> Option<Offset> {
        let mut strides =
            (1..=WIDEST_STRIDE).flat_map(|distance| [distance * self.side, -distance * self.side]);
        strides.find(|stride| {
            (1..=count).all(|step| {
                let it = cell.at(step * stride);
                self.is_free(it) && usable(it)
            })
        })
    }

    /// Only a cell in a cursor's lanes can lack them.
    pub fn has_neighbours(&self, cell: Cell, count: Offset) -> bool {
        self.free_stride(cell, count, |_| true).is_some()
    }

    /// Claims `N` evenly spaced neighbours, nearest first.
    pub fn claim_neighbours<const N: usize>(&mut self, cell: Cell) -> [Cell; N] {
        let stride = self.free_stride(cell, N as Offset, |_| true).expect("a group has few cells");
        std::array::from_fn(|index| self.claim(cell.at((index as Offset + 1) * stride)))
    }

    pub fn step(&mut self, step: Step) {
        self.sketch.steps.push((step, self.origin));
    }

    /// Adds with plain `+` or `-`.
    pub fn add(&mut self, cell: Cell, amount: i32) {
        if amount != 0 {
            self.step(Step::Add(cell, amount));
        }
    }

    /// Clears a cell and releases it.
    pub fn discard(&mut self, cell: Cell) {
        // A clear cancels the additions just before it. On a cell that must not wrap, one of those
        // may be what brings it back from below zero, so they are done first.
        if !self.digits.wrap() && self.was_just_raised(cell) {
            self.step(Step::Rebase { at: cell, is: cell });
        }
        if self.may_leave_junk && self.open_loops == 0 {
            self.optional_clears.push((self.sketch.steps.len(), cell, self.tick));
        }
        if self.is_endless && self.open_loops > 0 && self.held.len() == 1 {
            self.last_values.push(self.sketch.steps.len());
        }
        self.step(Step::Clear(cell));
        self.release(cell);
    }

    fn was_just_raised(&self, cell: Cell) -> bool {
        let steps = self.sketch.steps.iter().rev().map(|it| &it.0);
        let mut waiting = steps.take_while(|step| matches!(step, Step::Add(..) | Step::Clear(_)));
        waiting.any(|step| matches!(*step, Step::Add(raised, 1..) if raised == cell))
    }

    /// Drops the last step if it clears this cell.
    pub fn take_back_clear(&mut self, cell: Cell) {
        self.sketch.steps.pop_if(|last| matches!(last.0, Step::Clear(cleared) if cleared == cell));
        self.optional_clears.pop_if(|clear| clear.0 == self.sketch.steps.len());
        self.last_values.pop_if(|index| *index == self.sketch.steps.len());
    }

    pub fn while_nonzero(&mut self, cell: Cell, body: impl FnOnce(&mut Self)) {
        self.step(Step::Open(cell));
        self.open_loops += 1;
        body(self);
        self.open_loops -= 1;
        self.step(Step::Close(cell));
    }

    /// `[>]`: goes on by `stride` cells to the first zero, which takes the name of `from`.
    pub fn scan(&mut self, from: Cell, stride: Offset) {
        self.while_nonzero(from, |tape| tape.step(Step::Rebase { at: from.at(stride), is: from }));
    }

    /// `n -> 0`, running the body n times.
    pub fn repeat(&mut self, counter: Cell, body: impl FnOnce(&mut Self)) {
        self.while_nonzero(counter, |tape| {
            tape.add(counter, -1);
            body(tape);
        });
    }

    pub fn repeat_times(&mut self, count: u32, body: impl FnOnce(&mut Self)) {
        match count {
            0 => {}
            1 => body(self),
            _ => {
                let counter = self.claim_new();
                self.add_constants(&[(counter, count)]);
                self.repeat(counter, body);
                self.release(counter);
            }
        }
    }

    /// Moves a value from a held cell to a free one, which takes its place as held.
    pub fn relocate(&mut self, from: Cell, to: Cell) {
        self.release(from);
        self.claim(to);
        self.step(Step::Move { from, to });
    }

    /// `a b -> 0 a+b`
    pub fn move_to(&mut self, from: Cell, to: Cell) {
        self.repeat(from, |tape| tape.add(to, 1));
    }

    /// `a b 0 -> a a+b 0`
    pub fn copy_through(&mut self, from: Cell, to: Cell, scratch: Cell) {
        self.repeat(from, |tape| [to, scratch].into_iter().for_each(|cell| tape.add(cell, 1)));
        self.move_to(scratch, from);
    }

    /// `n -> 0`, running the body once unless n is 0.
    pub fn once_if_nonzero(&mut self, cell: Cell, body: impl FnOnce(&mut Self)) {
        self.while_nonzero(cell, |tape| {
            tape.step(Step::Clear(cell));
            body(tape);
        });
    }

    /// Runs the body n times, and keeps n.
    pub fn repeat_keeping(&mut self, counter: Cell, body: impl FnOnce(&mut Self)) {
        let kept = self.claim_new();
        self.repeat(counter, |tape| {
            tape.add(kept, 1);
            body(tape);
        });
        self.move_to(kept, counter);
        self.release(kept);
    }

    /// Adds constants modulo the cell, with one loop for all where that is shorter.
    pub fn add_constants(&mut self, additions: &[(Cell, u32)]) {
        self.add_constants_counting(additions, None);
    }

    /// The same with a given cell, which is zero, for the loop's counter.
    pub fn add_constants_counting(
        &mut self,
        additions: &[(Cell, u32)],
        counter_cell: Option<Cell>,
    ) {
        /// What a counter that cannot be placed next to its cells is likely to cost.
        const DETOUR: usize = 2;
        /// An amount up to this is not worth the way there and back inside a loop.
        const SMALL: usize = 6;
        let width = self.digits.cell;
        let (cells, deltas): (SmallVec<[_; 4]>, SmallVec<[_; 4]>) =
            additions.iter().copied().filter(|it| width.wrap(it.1) != 0).unzip();
        let plain = |delta: &u32| width.signed(*delta).unsigned_abs() as usize;
        let (large, small): (SmallVec<[_; 4]>, SmallVec<[_; 4]>) =
            (0..cells.len()).partition(|&index| plain(&deltas[index]) > SMALL);
        small.iter().for_each(|&index| self.add(cells[index], width.signed(deltas[index])));
        let deltas: SmallVec<[_; 4]> =
            large.iter().map(|&index| width.wrap(deltas[index])).collect();
        let cells = large.iter().map(|&index| cells[index]);
        let plan = constants::plan(&deltas, width);
        let plain_length = deltas.iter().map(plain).sum::<usize>() + deltas.len().saturating_sub(1);
        let Some(counter) = plan.counter.filter(|_| plan.length + DETOUR < plain_length) else {
            return cells
                .zip(&deltas)
                .for_each(|(cell, &delta)| self.add(cell, width.signed(delta)));
        };
        let passes = counter_cell.unwrap_or_else(|| self.claim_new());
        match counter.start.unsigned_abs() > LONGEST_PLAIN_START && counter_cell.is_none() {
            true => self.add_constants(&[(passes, counter.start as u32)]),
            false => self.add(passes, counter.start),
        }
        self.while_nonzero(passes, |tape| {
            tape.add(passes, counter.step);
            cells.clone().zip(&plan.factors).for_each(|(cell, &factor)| tape.add(cell, factor));
        });
        if counter_cell.is_none() {
            self.release(passes);
        }
        cells.zip(&plan.rests).for_each(|(cell, &rest)| self.add(cell, rest));
    }

    /// About how many commands adding a constant takes.
    pub fn constant_length(&self, amount: u32) -> usize {
        static BYTES: LazyLock<Vec<usize>> =
            LazyLock::new(|| (0..256).map(|it| constants::plan(&[it], Width::W8).length).collect());
        match self.digits.cell {
            Width::W8 => BYTES[usize::from(amount as u8)],
            width => constants::plan(&[width.wrap(amount)], width).length,
        }
    }
}
