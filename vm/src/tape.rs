//! The tape of the optimising engines: one block of memory that grows as the program spreads.

use std::alloc::{self, Layout};
use std::ops::Range;

use tapesmith_passes::brainfuck::dialect::TapeShape;
use tapesmith_passes::fold::Reach;

use crate::cell::Cell;
use crate::{Config, Ending, Snapshot};

/// Small, so that clearing the tape for another tiny run is cheap.
const FIRST_POSITIONS: Range<i64> = -1024..3072;
/// The system maps blocks of this size lazily, so the room costs nothing until it is used.
const MIN_GROWTH: i64 = 1 << 20;
const PAGE_BYTES: usize = 4096;

pub(crate) struct Tape<C> {
    config: Config,
    cells: Vec<C>,
    /// The position of `cells[0]`.
    first: i64,
    /// The positions that may be touched. A circle is cut open opposite its first cell.
    allowed: Range<i64>,
    /// Those of them that are in `cells`. All other cells are zero.
    usable: Range<i64>,
}

impl<C: Cell> Tape<C> {
    pub fn new(config: &Config) -> Self {
        let mut allowed = config.positions();
        if matches!(config.dialect.tape, TapeShape::Wrap(size) if allowed.end == size.get().into())
        {
            allowed = -(allowed.end / 2)..allowed.end - allowed.end / 2;
        }
        let mut tape = Self { config: *config, cells: Vec::new(), first: 0, allowed, usable: 0..0 };
        tape.clear();
        tape
    }

    pub fn clear(&mut self) {
        let length = (FIRST_POSITIONS.end - FIRST_POSITIONS.start) as usize;
        if self.cells.len() == length {
            self.cells.fill(C::ZERO);
        } else {
            self.install(vec![C::ZERO; length], FIRST_POSITIONS.start);
        }
    }

    /// The cell under the pointer, or how the run ends for want of it.
    /// On a circle, this also brings the pointer back among the allowed positions.
    #[inline(always)]
    pub fn touch(&mut self, pointer: &mut i64) -> Result<&mut C, Ending> {
        if !self.usable.contains(pointer) {
            *pointer = self.make_usable(*pointer)?;
        }
        Ok(&mut self.cells[(*pointer - self.first) as usize])
    }

    /// The cells in `reach` of `pointer`, if they are all ready to be touched.
    #[inline]
    pub fn around(&mut self, pointer: i64, reach: Reach) -> Option<&mut [C]> {
        let wanted = span(pointer, reach);
        let indices = (wanted.start - self.first) as usize..(wanted.end - self.first) as usize;
        covers(&self.usable, &wanted).then(|| &mut self.cells[indices])
    }

    /// The cells that are ready to be touched, and the position of the first of them.
    pub fn usable(&mut self) -> (&mut [C], i64) {
        let Range { start, end } = self.usable;
        (&mut self.cells[(start - self.first) as usize..(end - self.first) as usize], start)
    }

    /// Cells for folded code to run in, with all of `reach` around `pointer` among them, and the
    /// position of the first. On a `right` tape they include zeros left of the first cell, from
    /// which the code's own guards keep it.
    #[inline]
    pub fn window(&mut self, pointer: i64, reach: Reach) -> Option<(&mut [C], i64)> {
        let wanted = span(pointer, reach);
        let floor = if self.config.dialect.tape == TapeShape::Right {
            i64::MIN
        } else {
            self.allowed.start
        };
        if !covers(&(floor..self.allowed.end), &wanted) {
            return None;
        }
        if !covers(&self.stored(), &wanted) {
            self.grow(wanted)?;
        }
        let start = floor.max(self.first);
        Some((
            &mut self.cells[(start - self.first) as usize..(self.usable.end - self.first) as usize],
            start,
        ))
    }

    pub fn snapshot(&self, pointer: i64) -> Snapshot {
        let TapeShape::Wrap(size) = self.config.dialect.tape else {
            return Snapshot::new(self.first, &self.cells, pointer);
        };
        let size = i64::from(size.get());
        let (left, right) = self.cells.split_at(-self.first as usize);
        let pointer = pointer.rem_euclid(size);
        let (start, end) =
            (Snapshot::new(0, right, pointer), Snapshot::new(size + self.first, left, pointer));
        start.joined(end)
    }

    fn stored(&self) -> Range<i64> {
        self.first..self.first + self.cells.len() as i64
    }

    #[cold]
    fn make_usable(&mut self, mut position: i64) -> Result<i64, Ending> {
        if let TapeShape::Wrap(size) = self.config.dialect.tape {
            position =
                (position - self.allowed.start).rem_euclid(size.get().into()) + self.allowed.start;
        }
        if !self.allowed.contains(&position) {
            return Err(self.config.fault_at(position));
        }
        if !self.stored().contains(&position) {
            self.grow(position..position + 1).ok_or(Ending::OutOfMemory)?;
        }
        Ok(position)
    }

    /// `None` if the system has no more memory.
    #[cold]
    fn grow(&mut self, wanted: Range<i64>) -> Option<()> {
        let old = self.stored();
        let room = MIN_GROWTH.max(old.end - old.start);
        let mut new = old.clone();
        if wanted.start < old.start {
            let floor = self.allowed.start.min(wanted.start + FIRST_POSITIONS.start);
            new.start = (wanted.start - room).max(floor);
        }
        if wanted.end > old.end {
            new.end = (wanted.end + room).min(self.allowed.end);
        }
        let mut cells = zeroed::<C>(usize::try_from(new.end - new.start).ok()?)?;
        let page = PAGE_BYTES / size_of::<C>();
        let copies = cells[(old.start - new.start) as usize..].chunks_mut(page);
        for (copy, original) in copies.zip(self.cells.chunks(page)) {
            // Writing zeros would make the system back pages that the program never used.
            if original.iter().fold(0, |bits, &cell| bits | cell.into()) != 0 {
                copy[..original.len()].copy_from_slice(original);
            }
        }
        self.install(cells, new.start);
        Some(())
    }

    fn install(&mut self, cells: Vec<C>, first: i64) {
        (self.cells, self.first) = (cells, first);
        self.usable = first.max(self.allowed.start)..self.stored().end.min(self.allowed.end);
    }
}

#[inline]
fn span(pointer: i64, reach: Reach) -> Range<i64> {
    pointer + i64::from(reach.left.0)..pointer + i64::from(reach.right.0) + 1
}

#[inline]
fn covers(outer: &Range<i64>, inner: &Range<i64>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// Like `vec![0; length]`, but running out of memory does not abort.
fn zeroed<C: Cell>(length: usize) -> Option<Vec<C>> {
    let layout = Layout::array::<C>(length).ok().filter(|layout| layout.size() > 0)?;
    // SAFETY: the layout is not empty.
    let memory = crate::os::fallibly(|| unsafe { alloc::alloc_zeroed(layout) }).cast::<C>();
    // SAFETY: the global allocator gave this for `length` cells, and zero bytes are a valid cell.
    (!memory.is_null()).then(|| unsafe { Vec::from_raw_parts(memory, length, length) })
}
