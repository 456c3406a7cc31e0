//! Translates flat code to one System V function.
//!
//! `rbx` is the pointer, `r12` and `r13` its bounds, `rbp` the context and `r15` zero. `rax`, `rcx`
//! and `rdx` are scratch, and the rest hold cells, with anything in the bits above a cell's width.

/// `dynasm!` for this processor.
macro_rules! asm {
    ($assembler:expr; $($code:tt)*) => {
        dynasmrt::dynasm!($assembler; .arch x64; $($code)*)
    };
}

mod arithmetic;
mod cache;
mod control;
mod memory;

use std::io;
use std::marker::PhantomData;
use std::mem::offset_of;
use std::rc::Rc;

use dynasmrt::mmap::{ExecutableBuffer, MutableBuffer};
use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler};
use tapesmith_passes::fold::{Flat, Inst};

use crate::cell::Cell;
use crate::context::{Code, Context, Exit, Exits};
use crate::round_trip::RoundTrip;
use crate::scan::Plans;
use cache::{Cache, Register};
use control::Cold;

struct Native {
    code: ExecutableBuffer,
    /// The code points to these.
    _plans: Plans,
    _round_trips: Vec<Rc<RoundTrip>>,
}

impl Code for Native {
    unsafe fn run(&self, context: &mut Context) -> Exit {
        // SAFETY: the buffer starts with a function of this type. It touches only cells in the flat
        // code's reach, for which the caller made the context, and checks every move of the pointer.
        unsafe {
            std::mem::transmute::<*const u8, unsafe extern "C" fn(&mut Context) -> Exit>(
                self.code.as_ptr(),
            )(context)
        }
    }
}

/// Fails if the system refuses executable memory.
pub(crate) fn translate<C: Cell>(flat: &Flat) -> io::Result<(Box<dyn Code>, Exits)> {
    let mut emitter = Emitter::<C>::new(flat);
    emitter.function(&flat.insts);
    let bytes = emitter.code.finalize().map_err(io::Error::other)?;
    let refused = |error: io::Error| {
        io::Error::new(
            io::ErrorKind::Unsupported,
            format!("no executable memory ({error}); use `--engine vm`"),
        )
    };
    let mut buffer = MutableBuffer::new(bytes.len()).map_err(refused)?;
    buffer.set_len(bytes.len());
    buffer.copy_from_slice(&bytes);
    let code = buffer.make_exec().map_err(refused)?;
    Ok((
        Box::new(Native { code, _plans: emitter.plans, _round_trips: emitter.round_trips }),
        emitter.exits,
    ))
}

/// A place to jump forward to, with what the registers hold on every jump to it so far.
#[derive(Clone)]
struct Target {
    label: DynamicLabel,
    cache: Option<Cache>,
}

struct Emitter<C> {
    code: VecAssembler<X64Relocation>,
    cache: Cache,
    /// In a loop with a carry: the register that a round reads it from, and the one it writes.
    carry: Option<(Register, Register)>,
    /// Indexed by the flat code's labels, with the emitter's own after them.
    targets: Vec<Target>,
    /// Returns the exit in `eax`.
    epilogue: DynamicLabel,
    cold: Vec<(DynamicLabel, Cold)>,
    exits: Exits,
    plans: Plans,
    round_trips: Vec<Rc<RoundTrip>>,
    cell: PhantomData<C>,
}

impl<C: Cell> Emitter<C> {
    fn new(flat: &Flat) -> Self {
        let mut code = VecAssembler::new(0);
        let targets = (0..flat.labels)
            .map(|_| Target { label: code.new_dynamic_label(), cache: None })
            .collect();
        let epilogue = code.new_dynamic_label();
        let (cache, exits, plans) = (Cache::default(), Exits::new(flat), Plans::default());
        Self {
            code,
            cache,
            carry: None,
            targets,
            epilogue,
            cold: Vec::new(),
            exits,
            plans,
            round_trips: Vec::new(),
            cell: PhantomData,
        }
    }

    fn function(&mut self, insts: &[Inst]) {
        asm!(self.code
            ; push rbx; push rbp; push r12; push r13; push r14; push r15
            ; push rax // Aligns the stack for calls.
            ; mov rbp, rdi
            ; xor r15d, r15d
            ; mov rbx, [rbp + offset_of!(Context, pointer) as i32]
            ; mov r12, [rbp + offset_of!(Context, low) as i32]
            ; mov r13, [rbp + offset_of!(Context, high) as i32]
        );
        let mut rest = insts;
        while let Some((inst, ahead)) = rest.split_first() {
            rest = self.clear_together(rest).unwrap_or_else(|| {
                self.inst(inst, ahead);
                ahead
            });
        }
        asm!(self.code
            ; mov eax, Exit::END.0 as i32
            ; =>self.epilogue
            ; mov [rbp + offset_of!(Context, pointer) as i32], rbx
            ; pop rcx
            ; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx
            ; ret
        );
        self.cold_code();
    }

    fn inst(&mut self, inst: &Inst, ahead: &[Inst]) {
        match inst {
            Inst::Assign(cell, value) => self.assign(*cell, value, ahead),
            Inst::Read(cell) => self.transfer(*cell, Context::read::<C> as *const ()),
            Inst::Write(cell) => self.transfer(*cell, Context::write::<C> as *const ()),
            Inst::Move(distance, resume) => self.move_pointer(*distance, *resume),
            Inst::Guard(cell, resume) => self.guard(*cell, *resume),
            Inst::Scan(scan) => self.scan(scan),
            Inst::Skip(skip) => self.skip(skip),
            Inst::RoundTrip(round_trip) => self.round_trip(round_trip),
            Inst::Label(label) => self.land(*label),
            Inst::JumpIfZero(cell, target) => self.jump_if_zero(*cell, *target, ahead),
            Inst::Ladder(ladder) => self.ladder(ladder),
            Inst::Head(label) => self.head(*label, ahead),
            Inst::Repeat(cell, head) => self.repeat(*cell, *head),
            Inst::Tick => self.tick(),
        }
    }
}
