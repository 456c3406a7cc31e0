//! Bounds the stack that a chain of handlers takes if their calls do not become jumps.
//!
//! Reading the stack pointer costs less than counting the calls: where they do become jumps the
//! check never fails, so it is never mispredicted.

/// Between two checks the code runs at most this many operations: some 30 KiB of optimised frames.
pub const CHECKPOINT_SPACING: usize = 256;
const MAX_GROWTH_BYTES: usize = 16 << 10;

/// The lowest address that the stack may have grown to at a check.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct StackLimit(usize);

impl StackLimit {
    #[inline(always)]
    pub fn from_here() -> Self {
        Self(stack_pointer().map_or(0, |here| here.saturating_sub(MAX_GROWTH_BYTES)))
    }

    /// Always true in a build that does not chain handlers.
    #[inline(always)]
    pub fn is_passed(self) -> bool {
        stack_pointer().is_none_or(|here| here < self.0)
    }
}

/// The address of a local would do, but taking one keeps the calls from becoming jumps.
#[cfg(chained_handlers)]
#[inline(always)]
fn stack_pointer() -> Option<usize> {
    let address: usize;
    // SAFETY: each copies one register to another.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        std::arch::asm!("mov {}, rsp", out(reg) address, options(nomem, nostack, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        std::arch::asm!("mov {}, sp", out(reg) address, options(nomem, nostack, preserves_flags));
    }
    Some(address)
}

#[cfg(not(chained_handlers))]
#[inline(always)]
fn stack_pointer() -> Option<usize> {
    None
}

#[cfg(test)]
mod tests {
    use tapesmith_passes::brainfuck::Code;
    use tapesmith_passes::brainfuck::dialect::Dialect;

    use crate::{Config, Engine, run};

    const THREAD_STACK_BYTES: usize = 256 << 10;

    fn bytes_printed(text: String) -> usize {
        let on_vm = move || {
            let config = Config { eager: true, ..Config::new(Engine::Vm, Dialect::RUNNING) };
            let mut output = Vec::new();
            let program = Code::parse(text.as_bytes()).unwrap();
            run(&program, &config, &mut std::io::empty(), &mut output).unwrap();
            output.len()
        };
        let thread = std::thread::Builder::new().stack_size(THREAD_STACK_BYTES);
        thread.spawn(on_vm).unwrap().join().unwrap()
    }

    #[test]
    fn loops_fit_a_small_stack() {
        assert_eq!(bytes_printed("-[>-[>++++[.-]<-]<-]".into()), 255 * 255 * 4);
    }

    #[test]
    fn long_code_without_a_jump_fits_a_small_stack() {
        assert_eq!(bytes_printed("+.".repeat(50_000)), 50_000);
    }
}
