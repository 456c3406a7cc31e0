//! What an operation can do to cells. See [`super::dispatch`] for the contract.

use tapesmith_passes::fold::Offset;

use super::dispatch::Pointer;
use crate::cell::Cell;

pub trait Action: Copy {
    unsafe fn run<C: Cell>(&self, pointer: Pointer<C>);
}

#[derive(Clone, Copy)]
pub struct Nothing;

/// `cell = value`
#[derive(Clone, Copy)]
pub struct Set {
    pub cell: Offset,
    pub value: u32,
}

/// `cell += amount`
#[derive(Clone, Copy)]
pub struct Add {
    pub cell: Offset,
    pub amount: u32,
}

/// `cell = source * scale + amount`, or `+=` with `ADDS`.
#[derive(Clone, Copy)]
pub struct Scale<const ADDS: bool> {
    pub cell: Offset,
    pub source: Offset,
    pub scale: u32,
    pub amount: u32,
}

/// `cell += source * scale; source = 0`
#[derive(Clone, Copy)]
pub struct Drain {
    pub cell: Offset,
    pub source: Offset,
    pub scale: u32,
}

impl Action for Nothing {
    #[inline(always)]
    unsafe fn run<C: Cell>(&self, _: Pointer<C>) {}
}

impl Action for Set {
    #[inline(always)]
    unsafe fn run<C: Cell>(&self, pointer: Pointer<C>) {
        // SAFETY: the VM's invariant.
        unsafe { pointer.set(self.cell, self.value) }
    }
}

impl Action for Add {
    #[inline(always)]
    unsafe fn run<C: Cell>(&self, pointer: Pointer<C>) {
        // SAFETY: the VM's invariant.
        unsafe { pointer.add(self.cell, self.amount) }
    }
}

impl<const ADDS: bool> Action for Scale<ADDS> {
    #[inline(always)]
    unsafe fn run<C: Cell>(&self, pointer: Pointer<C>) {
        // SAFETY: the VM's invariant.
        unsafe {
            let value = pointer.get(self.source).wrapping_mul(self.scale).wrapping_add(self.amount);
            if ADDS { pointer.add(self.cell, value) } else { pointer.set(self.cell, value) }
        }
    }
}

impl Action for Drain {
    #[inline(always)]
    unsafe fn run<C: Cell>(&self, pointer: Pointer<C>) {
        let Self { cell, source, scale } = *self;
        // SAFETY: the VM's invariant.
        unsafe {
            pointer.add(cell, pointer.get(source).wrapping_mul(scale));
            pointer.set(source, 0);
        }
    }
}
