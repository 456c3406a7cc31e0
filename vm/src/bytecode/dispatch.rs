//! The VM's registers, and how one operation leads to the next.
//!
//! Every unsafe function of the VM has the same contract, *the VM's invariant*: `op` is an encoded
//! operation of the handler's own type; the pointer is within its bounds; and the operation names
//! only cells in the reach that those bounds were made for. A handler that moves the pointer
//! restores the invariant or leaves.
//!
//! A handler ends by calling the next. The compiler usually makes that a jump, but does not promise
//! to. So every jump of the bytecode returns to a loop if the [`stack`](super::stack) has grown.

use tapesmith_passes::fold::Offset;

use super::actions::Action;
use super::controls::Control;
use super::stack::StackLimit;
use crate::cell::Cell;
use crate::context::{Context, Exit};

/// The arguments are those of [`Registers`], one by one so that each gets a machine register.
pub type Handler = unsafe fn(*const u8, *mut u8, usize, usize, &mut Context, StackLimit) -> Exit;

/// What a control returns; only [`Registers`] can make one.
#[repr(transparent)]
pub struct Onward(Exit);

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
    limit: StackLimit,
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
    limit: StackLimit,
) -> Exit {
    #[cfg(test)]
    crate::census::note_handler(std::any::type_name::<(A, B, K)>());
    let size = size_of::<Op<A, B, K>>();
    let registers =
        Registers { op, size, pointer: Pointer(pointer.cast::<C>()), low, span, context, limit };
    // SAFETY: by the invariant, the operation has this type.
    unsafe {
        let op = &*op.cast::<Op<A, B, K>>();
        op.control.run(&op.first, &op.second, registers).0
    }
}

/// Runs from the first operation, `op`, until one leaves.
pub unsafe fn start(op: *const u8, context: &mut Context) -> Exit {
    let (low, span) = (context.low.addr(), context.high.addr() - context.low.addr());
    let limit = StackLimit::from_here();
    context.next_op = op;
    loop {
        let op = context.next_op;
        // SAFETY: every operation starts with its handler, and the context's pointer is in bounds.
        let exit =
            unsafe { (*op.cast::<Handler>())(op, context.pointer, low, span, context, limit) };
        if exit != Exit::PAUSE {
            return exit;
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
        let op = self.op.wrapping_add(self.size);
        // SAFETY: the last operation always leaves, so there is one after this.
        unsafe { self.go_to(op, !cfg!(chained_handlers)) }
    }

    /// Like [`Self::next`], but checks the stack as a jump does.
    #[inline(always)]
    pub unsafe fn checkpoint(self) -> Onward {
        let jump = Jump(self.size as i32);
        // SAFETY: the last operation always leaves, so there is one after this.
        unsafe { self.jump(jump) }
    }

    #[inline(always)]
    pub unsafe fn jump(self, jump: Jump) -> Onward {
        let (op, pauses) = (self.op.wrapping_offset(jump.0 as isize), self.limit.is_passed());
        // SAFETY: jumps lead to operations.
        unsafe { self.go_to(op, pauses) }
    }

    #[inline(always)]
    unsafe fn go_to(self, op: *const u8, pauses: bool) -> Onward {
        if pauses {
            self.context.next_op = op;
            return self.leave(Exit::PAUSE);
        }
        let Self { pointer, low, span, context, limit, .. } = self;
        // SAFETY: each operation starts with its handler.
        let exit =
            unsafe { (*op.cast::<Handler>())(op, pointer.0.cast(), low, span, context, limit) };
        // The unit tests take the worst case, in which no call becomes a jump.
        Onward(if cfg!(test) { std::hint::black_box(exit) } else { exit })
    }

    /// Jumps or goes on, by a real branch: a conditional move would make the processor wait for
    /// the cell before it could fetch the next operation's operands.
    #[inline(always)]
    pub unsafe fn jump_if(self, condition: bool, jump: &Jump) -> Onward {
        // SAFETY: the contract is the same, and the reference is valid to read. A volatile read
        // cannot be hoisted out of its branch.
        unsafe { if condition { self.jump(std::ptr::read_volatile(jump)) } else { self.next() } }
    }

    /// Finishes this operation, whose control is a `K`, in a function of its own. The usual path
    /// of a handler that calls nothing itself needs no stack frame.
    #[inline(always)]
    pub unsafe fn detour<K: Detour>(self) -> Onward {
        #[inline(never)]
        unsafe fn finish<C: Cell, K: Detour>(
            op: *const u8,
            pointer: Pointer<C>,
            low: usize,
            span: usize,
            context: &mut Context,
            limit: StackLimit,
        ) -> Onward {
            const { assert!(align_of::<K>() == size_of::<usize>()) };
            let registers = Registers { op, size: 0, pointer, low, span, context, limit };
            // SAFETY: these are the caller's registers. Its control ends where the next operation
            // starts, since with that alignment it has no padding after it.
            unsafe { (*op.cast::<K>().sub(1)).finish(registers) }
        }
        let Self { op, size, pointer, low, span, context, limit } = self;
        // SAFETY: the contract is the same.
        unsafe { finish::<C, K>(op.wrapping_add(size), pointer, low, span, context, limit) }
    }

    #[inline(always)]
    pub fn leave(self, exit: Exit) -> Onward {
        std::hint::cold_path();
        self.context.pointer = self.pointer.0.cast();
        Onward(exit)
    }
}

/// The slow end of a control, which may go on to the next operation but not jump.
pub trait Detour {
    unsafe fn finish<C: Cell>(&self, registers: Registers<C>) -> Onward;
}
