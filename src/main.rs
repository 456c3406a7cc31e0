//! The `tapesmith` binary.

use tapesmith_vm::os::Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator::new(tapesmith::memory_refused);

fn main() -> std::process::ExitCode {
    tapesmith::main()
}
