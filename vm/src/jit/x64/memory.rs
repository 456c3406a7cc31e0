//! The instructions that depend on the width of a cell.

use dynasmrt::DynasmApi;
use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::fold::Offset;

use super::Emitter;
use super::cache::{R15, Register};
use crate::cell::Cell;

/// Emits `$before [cell] $after`, with the short form of the displacement where it fits.
macro_rules! on_cell {
    ($emitter:ident, $cell:expr; [$($before:tt)*] [$($after:tt)*]) => {{
        let bytes = Self::bytes($cell);
        match i8::try_from(bytes) {
            Ok(short) => asm!($emitter.code; $($before)* [BYTE rbx + short] $($after)*),
            Err(_) => asm!($emitter.code; $($before)* [rbx + bytes] $($after)*),
        }
    }};
}

impl<C: Cell> Emitter<C> {
    pub(super) fn bytes(distance: Offset) -> i32 {
        distance.0 * size_of::<C>() as i32
    }

    pub(super) fn load(&mut self, Register(to): Register, cell: Offset) {
        match C::WIDTH {
            Width::W8 => on_cell!(self, cell; [movzx Rd(to), BYTE] []),
            Width::W16 => on_cell!(self, cell; [movzx Rd(to), WORD] []),
            Width::W32 => on_cell!(self, cell; [mov Rd(to), DWORD] []),
        }
    }

    pub(super) fn store(&mut self, cell: Offset, Register(from): Register) {
        match C::WIDTH {
            Width::W8 => on_cell!(self, cell; [mov BYTE] [, Rb(from)]),
            Width::W16 => on_cell!(self, cell; [mov WORD] [, Rw(from)]),
            Width::W32 => on_cell!(self, cell; [mov DWORD] [, Rd(from)]),
        }
    }

    pub(super) fn store_number(&mut self, cell: Offset, value: u32) {
        match C::WIDTH {
            _ if value == 0 => self.store(cell, R15),
            Width::W8 => on_cell!(self, cell; [mov BYTE] [, value as i8]),
            Width::W16 => on_cell!(self, cell; [mov WORD] [, value as i16]),
            Width::W32 => on_cell!(self, cell; [mov DWORD] [, value as i32]),
        }
    }

    /// Clears two, four or eight bytes.
    pub(super) fn clear_bytes(&mut self, first: Offset, count: usize) {
        match count {
            2 => on_cell!(self, first; [mov WORD] [, r15w]),
            4 => on_cell!(self, first; [mov DWORD] [, r15d]),
            _ => on_cell!(self, first; [mov QWORD] [, r15]),
        }
    }

    pub(super) fn add_to_memory(&mut self, cell: Offset, Register(from): Register) {
        match C::WIDTH {
            Width::W8 => on_cell!(self, cell; [add BYTE] [, Rb(from)]),
            Width::W16 => on_cell!(self, cell; [add WORD] [, Rw(from)]),
            Width::W32 => on_cell!(self, cell; [add DWORD] [, Rd(from)]),
        }
    }

    pub(super) fn add_number_to_memory(&mut self, cell: Offset, amount: u32) {
        match C::WIDTH {
            _ if amount == 0 => {}
            Width::W8 => on_cell!(self, cell; [add BYTE] [, amount as i8]),
            Width::W16 => on_cell!(self, cell; [add WORD] [, amount as i16]),
            Width::W32 => on_cell!(self, cell; [add DWORD] [, amount as i32]),
        }
    }

    /// Sets the zero flag.
    pub(super) fn test_memory(&mut self, cell: Offset) {
        match C::WIDTH {
            Width::W8 => on_cell!(self, cell; [cmp BYTE] [, r15b]),
            Width::W16 => on_cell!(self, cell; [cmp WORD] [, r15w]),
            Width::W32 => on_cell!(self, cell; [cmp DWORD] [, r15d]),
        }
    }

    /// Sets the zero flag.
    pub(super) fn test(&mut self, Register(tested): Register) {
        match C::WIDTH {
            Width::W8 => asm!(self.code; test Rb(tested), Rb(tested)),
            Width::W16 => asm!(self.code; test Rw(tested), Rw(tested)),
            Width::W32 => asm!(self.code; test Rd(tested), Rd(tested)),
        }
    }

    /// Copies just the bits that a cell has.
    pub(super) fn widen(&mut self, Register(to): Register, Register(from): Register) {
        match C::WIDTH {
            Width::W8 => asm!(self.code; movzx Rd(to), Rb(from)),
            Width::W16 => asm!(self.code; movzx Rd(to), Rw(from)),
            Width::W32 => asm!(self.code; mov Rd(to), Rd(from)),
        }
    }

    pub(super) fn add_number(&mut self, Register(to): Register, amount: u32) {
        let amount = C::WIDTH.signed(amount);
        match i8::try_from(amount) {
            Ok(0) => {}
            Ok(short) => asm!(self.code; add Rd(to), BYTE short),
            Err(_) => asm!(self.code; add Rd(to), amount),
        }
    }

    pub(super) fn step_pointer(&mut self, distance: Offset) {
        let bytes = Self::bytes(distance);
        match i8::try_from(bytes) {
            Ok(short) => asm!(self.code; add rbx, BYTE short),
            Err(_) => asm!(self.code; add rbx, bytes),
        }
    }
}
