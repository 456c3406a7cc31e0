//! A *window* is a run of whole statements, cut out of a program to be searched alone. It must do
//! what it did on the states in which the program's tests reach it, and may leave anything in the
//! cells that turn out to be dead after it.
//!
//! A candidate then runs on a few cells and not through the whole program. And since the cells that
//! it must leave are known, a candidate that misses them by a constant can be repaired.

use std::collections::HashSet;
use std::ops::Range;

use smallvec::SmallVec;

use super::anneal::{Failure, Specification};
use super::execute::{Executor, Output, Run, Stop, Work};
use super::program::{FreeEnds, Kind, Op, Position, Program};
use super::suite::Suite;

/// How many cells around the pointer a window may use.
const CELLS: usize = 48;
/// How many bytes of input it may read.
const MAX_READ: usize = 32;
/// How many different states are recorded.
const MAX_STATES: usize = 1024;
/// How far beyond the window's own cells states are told apart, and dead cells are looked for.
const MARGIN: Position = 2;
/// The most work of a window in one state, and how much more a candidate may do.
const MAX_WORK: Work = 20_000;
const SLOWDOWN: Work = 2;
const EXTRA_WORK: Work = 60;
/// Copying and comparing the cells takes as long as this many operations.
const STATE_WORK: Work = 12;

type Cells = [u32; CELLS];

/// A state in which the window is reached, and what it does from there.
struct Example {
    before: Cells,
    /// An index into the cells.
    entry: isize,
    input: Vec<u8>,
    output: Vec<u8>,
    unread: usize,
    after: Cells,
    exit: isize,
    limit: Work,
}

pub struct Window {
    range: Range<usize>,
    /// The position in the whole program at which the window is entered.
    entry: Position,
    executor: Executor,
    free: FreeEnds,
    /// The active ones first.
    examples: Vec<Example>,
    active: usize,
    /// All ones for a live cell. The middle one is for the cell where the window is left.
    live: [u32; 2 * CELLS],
    pub work: Work,
}

impl Output for &[u8] {
    #[inline]
    fn write(&mut self, byte: u8, _: Work, _: &mut Work) -> bool {
        self.first() == Some(&byte) && self.split_off_first().is_some()
    }
}

impl Window {
    /// The window over `range`, and its code. There is none if no active test reaches it, or if it
    /// strays beyond its cells.
    pub fn cut(whole: &Program, range: Range<usize>, suite: &mut Suite) -> Option<(Self, Program)> {
        let entry = range.start.checked_sub(1).map_or(0, |before| whole.ops[before].at);
        let mut ops = whole.ops[range.start..=range.end].to_vec();
        ops.iter_mut().for_each(|op| op.at -= entry);
        ops[range.len()].kind = Kind::End;
        let free = FreeEnds {
            start: suite.free.start && range.start == 0,
            end: suite.free.end && range.end + 1 == whole.ops.len(),
        };
        let executor = Executor { is_circular: false, ..suite.executor };
        let code = Program::new(ops, executor.cell, free)?;
        let (examples, live) = (Vec::new(), [u32::MAX; _]);
        let mut window = Self { range, entry, executor, free, examples, active: 1, live, work: 0 };
        let positions = code.ops.iter().map(|op| op.at);
        let near = positions.clone().min()? - MARGIN..positions.max()? + MARGIN + 1;
        window.record_examples(whole, &code, &near, suite)?;
        let exit = code.ops.last()?.at;
        window.find_dead_cells(whole, near.start - exit..near.end - exit, suite);
        Some((window, code))
    }

    /// `whole` with `code` in the window's place.
    pub fn paste(&self, whole: &Program, code: &Program, free: FreeEnds) -> Option<Program> {
        let (end, inner) = code.ops.split_last()?;
        let moved = |by: Position| move |op: &Op| Op { at: op.at + by, ..*op };
        let rest = &whole.ops[self.range.end..];
        let mut ops = whole.ops[..self.range.start].to_vec();
        ops.extend(inner.iter().map(moved(self.entry)));
        ops.extend(rest.iter().map(moved(self.entry + end.at - rest[0].at)));
        Program::new(ops, self.executor.cell, free)
    }

    fn record_examples(
        &mut self,
        whole: &Program,
        code: &Program,
        near: &Range<Position>,
        suite: &mut Suite,
    ) -> Option<()> {
        let traced = self.inserting(whole, self.range.start, &[Op::new(Kind::End, self.entry)])?;
        let middle = (near.start + near.end) as isize / 2;
        let (mut seen, mut fits) = (HashSet::new(), near.len() <= CELLS);
        let mut visit = |tape: &[u32], run: &Run| {
            let pointer = run.base + self.entry as isize;
            let cell = |index: isize| tape.get(index as usize).copied().unwrap_or(0);
            self.work += STATE_WORK;
            if !fits || self.examples.len() == MAX_STATES {
                return;
            }
            let state = near.clone().map(|at| cell(pointer + at as isize));
            let state = state.chain(run.input.first().map(|&byte| byte.into()));
            if seen.insert(state.fold(0, |hash, value| fxhash::hash64(&(hash, value)))) {
                let first = (pointer + middle - CELLS as isize / 2).max(0);
                let before = std::array::from_fn(|index| cell(first + index as isize));
                let input = &run.input[..run.input.len().min(MAX_READ)];
                match self.example(code, before, pointer - first, input) {
                    Some(example) => self.examples.push(example),
                    None => fits = false,
                }
            }
        };
        suite.active().for_each(|test| suite.trace(&traced, test, &mut visit));
        (fits && !self.examples.is_empty()).then_some(())
    }

    fn example(
        &self,
        code: &Program,
        before: Cells,
        entry: isize,
        input: &[u8],
    ) -> Option<Example> {
        let (mut after, mut output, mut run) =
            (before, Vec::new(), Run::new(entry, input, MAX_WORK));
        let stop = self.executor.execute(&code.ops, &mut after, &mut run, &mut output);
        let (exit, unread) = (run.base + code.ops.last()?.at as isize, run.input.len());
        let limit = SLOWDOWN * run.work + EXTRA_WORK;
        let has_input_left = unread > 0 || input.len() < MAX_READ;
        (stop == Stop::End && has_input_left && (0..CELLS as isize).contains(&exit)).then(|| {
            Example { before, entry, input: input.to_vec(), output, unread, after, exit, limit }
        })
    }

    /// A cell is taken to be dead if the tests still pass when it is changed in each of a few ways.
    fn find_dead_cells(&mut self, whole: &Program, offsets: Range<Position>, suite: &mut Suite) {
        /// Any amount that is far from zero and odd.
        const LARGE_CHANGE: i32 = -93;
        if self.free.end {
            return self.live.fill(0);
        }
        for offset in offsets {
            let at = whole.ops[self.range.end].at + offset;
            let changes = [&[Op::add(at, 1)][..], &[Op::add(at, LARGE_CHANGE)], &Op::clear(at)];
            let is_harmless = |change| {
                let changed = self.inserting(whole, self.range.end, change);
                changed.is_some_and(|changed| suite.check(&changed).is_ok())
            };
            if changes.into_iter().all(is_harmless) {
                self.live[CELLS.wrapping_add_signed(offset as isize)] = 0;
            }
        }
    }

    fn inserting(&self, whole: &Program, index: usize, new: &[Op]) -> Option<Program> {
        let ops = [&whole.ops[..index], new, &whole.ops[index..]].concat();
        Program::new(ops, self.executor.cell, self.free)
    }

    fn passes(&mut self, code: &Program, index: usize) -> Result<(), Failure> {
        let example = &self.examples[index];
        let (mut cells, mut expected) = (example.before, &example.output[..]);
        let mut run = Run::new(example.entry, &example.input, example.limit);
        let stop = self.executor.execute(&code.ops, &mut cells, &mut run, &mut expected);
        self.work += run.work.min(run.limit) + STATE_WORK;
        match (stop, expected) {
            (Stop::End, []) if run.work <= run.limit && self.free.end => return Ok(()),
            (Stop::End, []) if run.work <= run.limit && run.input.len() == example.unread => {}
            (Stop::Refused(byte), &[wanted, ..]) => {
                let missing = i32::from(wanted.wrapping_sub(byte) as i8);
                return Err(Failure::WrongByte { write: run.next, missing });
            }
            _ => return Err(Failure::Other),
        }
        let exit = (example.exit - run.base) as Position;
        let live = &self.live[CELLS - example.exit as usize..][..CELLS];
        let difference = |index: usize| (cells[index] ^ example.after[index]) & live[index];
        if (0..CELLS).fold(0, |any, index| any | difference(index)) == 0
            && exit == code.ops[run.next].at
        {
            return Ok(());
        }
        // The first example has set the repair, and no other constant would suit both.
        if index > 0 {
            return Err(Failure::Other);
        }
        let mut wrong = SmallVec::new();
        for index in (0..CELLS).filter(|&index| difference(index) != 0) {
            if wrong.len() == wrong.inline_size() {
                return Err(Failure::Other);
            }
            wrong.push((
                (index as isize - run.base) as Position,
                cells[index],
                example.after[index],
            ));
        }
        Err(Failure::WrongState { exit, cells: wrong })
    }
}

impl Specification for Window {
    fn executor(&self) -> Executor {
        self.executor
    }

    fn free_ends(&self) -> FreeEnds {
        self.free
    }

    fn work(&mut self) -> &mut Work {
        &mut self.work
    }

    fn check(&mut self, code: &Program) -> Result<(), Failure> {
        for index in 0..self.active {
            if let Err(failure) = self.passes(code, index) {
                // Examples that refute often drift to the front.
                if index > 1 {
                    self.examples.swap(index, index - 1);
                }
                return Err(failure);
            }
        }
        Ok(())
    }

    fn confirm(&mut self, code: &Program) -> bool {
        let refuting = (self.active..self.examples.len()).find(|&i| self.passes(code, i).is_err());
        let Some(index) = refuting else { return true };
        self.examples.swap(self.active, index);
        self.active += 1;
        false
    }
}
