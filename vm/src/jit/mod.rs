//! Native code, for x86-64 and AArch64.
//!
//! Everything but the choice of machine instructions is shared. Code is assembled in ordinary
//! memory, copied to a writable mapping, and only then made executable and read-only.

#[cfg(target_arch = "aarch64")]
mod aarch64;
mod allocate;
mod build;
mod emit;
mod ir;
mod isa;
mod simplify;
#[cfg(target_arch = "x86_64")]
mod x64;

use std::io;

use dynasmrt::mmap::{ExecutableBuffer, MutableBuffer};
use tapesmith_passes::fold::Flat;

#[cfg(target_arch = "aarch64")]
use self::aarch64::Assembler as Host;
use self::ir::Data;
use self::isa::Isa;
#[cfg(target_arch = "x86_64")]
use self::x64::Assembler as Host;
use crate::cell::Cell;
use crate::context::{Code, Context, Exit, Translation};

/// Keeps the frame within a page, so that it needs no stack probe. Real code spills a few values.
const MAX_SLOTS: usize = 400;

struct Native {
    code: ExecutableBuffer,
    _data: Data,
}

impl Code for Native {
    unsafe fn run(&self, context: &mut Context) -> Exit {
        // SAFETY: the buffer starts with a function of this type. It touches only cells in the
        // translation's reach of a checked pointer, and the caller made the context for that reach.
        unsafe { std::mem::transmute::<*const u8, Entry>(self.code.as_ptr())(context) }
    }
}

/// On Windows too, where the compiler then saves the registers in which the conventions differ.
#[cfg(target_arch = "x86_64")]
type Entry = unsafe extern "sysv64" fn(&mut Context) -> Exit;
#[cfg(target_arch = "aarch64")]
type Entry = unsafe extern "C" fn(&mut Context) -> Exit;

/// Fails if the system refuses executable memory.
pub(crate) fn translate<C: Cell>(flat: &Flat) -> io::Result<Translation> {
    let registers = Host::allocatable(flat.metered);
    let mut function = build::build(flat, build::Runtime::of::<C>(), registers.len());
    simplify::simplify(&mut function);
    let allocation = allocate::allocate(&function, registers);
    if allocation.slots > MAX_SLOTS {
        let message = "an expression is too large for native code; use `--engine vm`";
        return Err(io::Error::new(io::ErrorKind::Unsupported, message));
    }
    let bytes = emit::emit::<Host>(&function, &allocation).map_err(io::Error::other)?;
    let code = Box::new(Native { code: install(&bytes)?, _data: function.data });
    Ok(Translation { code, exits: function.exits, reach: function.reach })
}

fn install(bytes: &[u8]) -> io::Result<ExecutableBuffer> {
    let refused = |error: io::Error| {
        let message = format!("no executable memory ({error}); use `--engine vm`");
        io::Error::new(io::ErrorKind::Unsupported, message)
    };
    let mut buffer = MutableBuffer::new(bytes.len()).map_err(refused)?;
    buffer.set_len(bytes.len());
    buffer.copy_from_slice(bytes);
    dynasmrt::cache_control::synchronize_icache(&buffer);
    let code = buffer.make_exec().map_err(refused)?;
    dynasmrt::cache_control::prepare_for_execution(&code);
    Ok(code)
}
