//! The VM's registers, and how one operation leads to the next.
//!
//! Every unsafe function of the VM has the same contract, *the VM's invariant*: `op` is an encoded
//! operation of the handler's own type; the pointer is within its bounds; and the operation names
//! only cells in the reach that those bounds were made for. A handler that moves the pointer
//! restores the invariant or leaves.

use tapesmith_passes::fold::Offset;

use super::actions::Action;
use super::controls::Control;
use crate::cell::Cell;
use crate::context::{Context, Exit};

/// The arguments are those of [`Registers`], one by one so that each gets a machine register.
pub type Handler = unsafe fn(*const u8, *mut u8, usize, usize, &mut Context) -> Flow;

#[cfg(tail_calls)]
type Flow = Exit;

/// Without tail calls, a handler returns the next operation to a loop.
#[cfg(not(tail_calls))]
type Flow = std::ops::ControlFlow<Exit, *const u8>;

/// What a control returns; only [`Registers`] can make one.
#[repr(transparent)]
pub struct Onward(Flow);

#[repr(C)]
pub struct Op<A, B, K> {
    pub handler: Handler,
    pub first: A,
    pub second: B,
    pub control: K,
}

/// The distance in bytes from an operation to the one that it jumps to.
#[derive(Clone, Copy)]
pub struct Jump(pub i32);

pub struct Registers<'a, 'run, 'streams, C> {
    op: *const u8,
    /// The size of the operation.
    size: usize,
    pub pointer: Pointer<C>,
    /// The pointer's bounds: the lowest address, and how much higher it may be.
    low: usize,
    span: usize,
    pub context: &'a mut Context<'run, 'streams>,
}

#[derive(Clone, Copy)]
pub struct Pointer<C>(pub *mut C);

impl<C: Cell> Pointer<C> {
    #[inline(always)]
    pub fn at(self, cell: Offset) -> *mut C {
        self.0.wrapping_offset(cell.0 as isize)
    }

    #[inline(always)]
    pub unsafe fn get(self, cell: Offset) -> u32 {
        // SAFETY: by the invariant, the cell is in the window.
        unsafe { *self.at(cell) }.into()
    }

    #[inline(always)]
    pub unsafe fn set(self, cell: Offset, value: u32) {
        // SAFETY: by the invariant, the cell is in the window.
        unsafe { *self.at(cell) = C::wrap(value) }
    }

    #[inline(always)]
    pub unsafe fn add(self, cell: Offset, amount: u32) {
        // SAFETY: the contract is the same.
        unsafe { self.set(cell, self.get(cell).wrapping_add(amount)) }
    }
}

pub unsafe fn handler<C: Cell, A: Action, B: Action, K: Control>(
    op: *const u8,
    pointer: *mut u8,
    low: usize,
    span: usize,
    context: &mut Context,
) -> Flow {
    let size = size_of::<Op<A, B, K>>();
    let registers =
        Registers { op, size, pointer: Pointer(pointer.cast::<C>()), low, span, context };
    // SAFETY: by the invariant, the operation has this type.
    unsafe {
        let op = &*op.cast::<Op<A, B, K>>();
        op.control.run(&op.first, &op.second, registers).0
    }
}

/// Runs from the first operation, `op`, until one leaves.
pub unsafe fn start(op: *const u8, context: &mut Context) -> Exit {
    let (low, span) = (context.low.addr(), context.high.addr() - context.low.addr());
    // SAFETY: every operation starts with its handler, and the context's pointer is in bounds.
    let mut run =
        |op: *const u8| unsafe { (*op.cast::<Handler>())(op, context.pointer, low, span, context) };
    #[cfg(tail_calls)]
    return run(op);
    #[cfg(not(tail_calls))]
    {
        let mut op = op;
        loop {
            match run(op) {
                Flow::Continue(next) => op = next,
                Flow::Break(exit) => return exit,
            }
        }
    }
}

impl<C: Cell> Registers<'_, '_, '_, C> {
    /// Moves the pointer, and returns whether it is still within its bounds.
    #[inline(always)]
    pub fn advance(&mut self, distance: Offset) -> bool {
        self.pointer.0 = self.pointer.at(distance);
        self.in_bounds()
    }

    #[inline(always)]
    pub fn in_bounds(&self) -> bool {
        self.pointer.0.addr().wrapping_sub(self.low) <= self.span
    }

    #[inline(always)]
    pub unsafe fn next(self) -> Onward {
        let jump = Jump(self.size as i32);
        // SAFETY: the last operation always leaves, so there is one after this.
        unsafe { self.jump(jump) }
    }

    #[inline(always)]
    pub unsafe fn jump(self, jump: Jump) -> Onward {
        let op = self.op.wrapping_offset(jump.0 as isize);
        #[cfg(tail_calls)]
        // SAFETY: jumps lead to operations, and each starts with its handler.
        return Onward(unsafe {
            (*op.cast::<Handler>())(op, self.pointer.0.cast(), self.low, self.span, self.context)
        });
        #[cfg(not(tail_calls))]
        {
            self.context.pointer = self.pointer.0.cast();
            Onward(Flow::Continue(op))
        }
    }

    /// Jumps or goes on, by a real branch: a conditional move would make the processor wait for
    /// the cell before it could fetch the next operation's operands.
    #[inline(always)]
    pub unsafe fn jump_if(self, condition: bool, jump: &Jump) -> Onward {
        // SAFETY: the contract is the same, and the reference is valid to read. A volatile read
        // cannot be hoisted out of its branch.
        unsafe { if condition { self.jump(std::ptr::read_volatile(jump)) } else { self.next() } }
    }

    /// Finishes this operation in a function of its own. The usual path of a
    /// handler that calls nothing itself needs no stack frame.
    #[inline(always)]
    pub unsafe fn detour<K: Detour>(self, control: &K) -> Onward {
        #[inline(never)]
        unsafe fn finish<C: Cell, K: Detour>(
            next: *const u8,
            pointer: *mut C,
            low: usize,
            span: usize,
            context: &mut Context,
            control: &K,
        ) -> Onward {
            // SAFETY: these are the caller's registers.
            unsafe {
                control.finish(Registers {
                    op: next,
                    size: 0,
                    pointer: Pointer(pointer),
                    low,
                    span,
                    context,
                })
            }
        }
        // SAFETY: the contract is the same.
        unsafe {
            finish(
                self.op.wrapping_add(self.size),
                self.pointer.0,
                self.low,
                self.span,
                self.context,
                control,
            )
        }
    }

    #[inline(always)]
    pub fn leave(self, exit: Exit) -> Onward {
        std::hint::cold_path();
        self.context.pointer = self.pointer.0.cast();
        #[cfg(tail_calls)]
        return Onward(exit);
        #[cfg(not(tail_calls))]
        Onward(Flow::Break(exit))
    }
}

/// The slow end of a control, which may go on to the next operation but not jump.
pub trait Detour {
    unsafe fn finish<C: Cell>(&self, registers: Registers<C>) -> Onward;
}
