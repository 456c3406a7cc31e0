//! Gets operands into registers and results to their locations, through scratch where one is spilled.

use super::Emitter;
use crate::jit::allocate::Location;
use crate::jit::ir::{Operand, Value};
use crate::jit::isa::{Isa, Register, Source, Word};

struct Move {
    to: Location,
    from: Option<Location>,
    addend: i64,
}

impl<I: Isa> Emitter<'_, I> {
    /// A register that holds `operand`: its own, or else `scratch`. Keeps the flags.
    pub(super) fn register(&mut self, operand: Operand, scratch: Register) -> Register {
        match (operand.base.map(|base| self.allocation.of(base)), operand.addend) {
            (None, 0) => I::ZERO,
            (Some(Location::Register(register)), 0) => register,
            (from, addend) => {
                self.fill(scratch, from, addend);
                scratch
            }
        }
    }

    pub(super) fn source(&mut self, operand: Operand) -> Source {
        match operand.as_number().map(i32::try_from) {
            Some(Ok(number)) if number != 0 => Source::Number(number),
            _ => Source::Register(self.register(operand, I::SCRATCH[0])),
        }
    }

    /// Has `compute` fill a register, and gets that to `location`.
    pub(super) fn write(&mut self, location: Location, compute: impl FnOnce(&mut Self, Register)) {
        match location {
            Location::Register(register) => compute(self, register),
            Location::Slot(slot) => {
                compute(self, I::SCRATCH[0]);
                self.isa.store_word(Word::Slot(slot), I::SCRATCH[0]);
            }
        }
    }

    /// Writes each location only when no other move still reads it, and breaks cycles by scratch.
    pub(super) fn parallel_move(&mut self, copies: &[(Value, Operand)]) {
        let locate = |value| self.allocation.of(value);
        let located = copies.iter().map(|&(variable, Operand { base, addend })| Move {
            to: locate(variable),
            from: base.map(locate),
            addend,
        });
        let mut pending: Vec<Move> = located.collect();
        while !pending.is_empty() {
            let is_needed = |to| pending.iter().any(|it| it.to != to && it.from == Some(to));
            if let Some(ready) = pending.iter().position(|it| !is_needed(it.to)) {
                let Move { to, from, addend } = pending.swap_remove(ready);
                self.write(to, |this, register| this.fill(register, from, addend));
            } else {
                let (saved, spare) = (Some(pending[0].to), I::SCRATCH[1]);
                self.fill(spare, saved, 0);
                let readers = pending.iter_mut().filter(|it| it.from == saved);
                readers.for_each(|it| it.from = Some(Location::Register(spare)));
            }
        }
    }

    fn fill(&mut self, to: Register, from: Option<Location>, addend: i64) {
        match from {
            None => self.isa.number(to, addend),
            Some(Location::Register(from)) => self.isa.add_number(to, from, addend),
            Some(Location::Slot(slot)) => {
                self.isa.load_word(to, Word::Slot(slot));
                self.isa.add_number(to, to, addend);
            }
        }
    }
}
