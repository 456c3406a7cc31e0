//! Which value each cell holds, and which cells the tape has not been told about yet.

use tapesmith_passes::fold::Offset;

use super::Builder;
use crate::jit::ir::{Compute, Op, Operand, Value};

/// Registers that cells do not get, so that one expression can be computed without spilling.
pub const TEMPORARIES: usize = 2;
/// Known numbers take no register; this only bounds the time that a search takes.
const MAX_ENTRIES: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Entry {
    pub cell: Offset,
    pub value: Operand,
    /// The tape may still hold an older value.
    pub dirty: bool,
}

/// A cell that is in `variable` at every label of a loop nest.
#[derive(Clone, Copy)]
pub struct Promoted {
    pub cell: Offset,
    pub variable: Value,
    /// Whether the nest changes it, so that it must be stored on the way out.
    pub written: bool,
    /// The number in the variable, if this is known.
    pub holds: Option<i64>,
}

impl Promoted {
    pub fn entry(&self) -> Entry {
        Entry { cell: self.cell, value: self.variable.into(), dirty: self.written }
    }
}

impl Builder {
    pub(super) fn read(&mut self, cell: Offset) -> Operand {
        let entry = self.take(cell).unwrap_or_else(|| Entry {
            cell,
            value: self.define(Compute::Load(cell)),
            dirty: false,
        });
        self.cells.push(entry);
        entry.value
    }

    pub(super) fn write(&mut self, cell: Offset, value: Operand) {
        let value = self.wrapped(value);
        let dirty = self.take(cell).is_none_or(|old| old.dirty || old.value != value);
        self.cells.push(Entry { cell, value, dirty });
    }

    /// Moves the pointer. A store can wait only if its cell becomes a promoted one.
    pub(super) fn step(&mut self, distance: Offset) {
        self.store_where(|this, cell| !this.is_promoted(cell - distance));
        self.cells.iter_mut().for_each(|entry| entry.cell = entry.cell - distance);
        self.push(Op::Step(distance));
    }

    pub(super) fn store_all(&mut self) {
        self.store_where(|_, _| true);
    }

    pub(super) fn forget_all(&mut self) {
        self.store_all();
        self.cells.clear();
    }

    /// Makes ready for a branch or a label: promoted cells go to their variables, and all others
    /// to the tape. Operands from before this may name a variable's old value, so read them again.
    pub(super) fn settle(&mut self) {
        self.store_where(|this, cell| !this.is_promoted(cell));
        let mut copies = Vec::new();
        for index in 0..self.promoted.len() {
            let value = self.read(self.promoted[index].cell);
            let promoted = &mut self.promoted[index];
            let is_there = value == promoted.variable.into()
                || value.base.is_none() && promoted.holds == Some(value.addend);
            if !is_there {
                promoted.holds = value.as_number();
                copies.push((promoted.variable, value));
            }
        }
        for entry in &mut self.cells {
            if let Some(promoted) = self.promoted.iter().find(|it| it.cell == entry.cell) {
                let value = promoted.holds.map_or(promoted.variable.into(), Operand::number);
                *entry = Entry { value, ..promoted.entry() };
            }
        }
        let is_stale = |entry: &Entry| {
            self.promoted.iter().all(|it| it.cell != entry.cell)
                && copies.iter().any(|&(variable, _)| entry.value.base == Some(variable))
        };
        self.cells.retain(|entry| !is_stale(entry));
        if !copies.is_empty() {
            self.push(Op::Copy(copies));
        }
    }

    /// Forgets the least recently used cells, until the rest fit in the registers.
    pub(super) fn evict(&mut self) {
        loop {
            let is_loose = |entry: &Entry| !self.is_promoted(entry.cell);
            let is_held = |entry: &Entry| is_loose(entry) && entry.value.base.is_some();
            let held = self.cells.iter().filter(|entry| is_held(entry)).count();
            let oldest = if held + self.promoted.len() + TEMPORARIES > self.registers {
                self.cells.iter().position(is_held)
            } else {
                self.cells.iter().position(is_loose).filter(|_| self.cells.len() > MAX_ENTRIES)
            };
            let Some(oldest) = oldest else { return };
            let Entry { cell, value, dirty } = self.cells.remove(oldest);
            if dirty {
                self.push(Op::Store(cell, value));
            }
        }
    }

    pub(super) fn is_promoted(&self, cell: Offset) -> bool {
        self.promoted.iter().any(|promoted| promoted.cell == cell)
    }

    fn take(&mut self, cell: Offset) -> Option<Entry> {
        let index = self.cells.iter().rposition(|entry| entry.cell == cell)?;
        Some(self.cells.remove(index))
    }

    /// Stores values oldest first and then numbers from left to right, where clears can merge.
    fn store_where(&mut self, is_due: impl Fn(&Self, Offset) -> bool) {
        let start = self.function.ops.len();
        for index in 0..self.cells.len() {
            let Entry { cell, value, dirty } = self.cells[index];
            if dirty && is_due(self, cell) {
                self.cells[index].dirty = false;
                self.push(Op::Store(cell, value));
            }
        }
        self.function.ops[start..].sort_by_key(|op| match op {
            Op::Store(cell, Operand { base: None, .. }) => Some(*cell),
            _ => None,
        });
    }
}
