//! Holds every pass and every engine to the reference interpreter.

mod case;
mod files;
mod limits;
mod properties;
mod streams;

use tapesmith_passes::brainfuck::Code;
use tapesmith_vm::{Config, Engine, Outcome};

/// Every engine that this machine has, but for the reference.
const OPTIMISING: &[Engine] = if tapesmith_vm::HAS_NATIVE_CODE {
    &[Engine::Vm, Engine::Jit, Engine::Auto]
} else {
    &[Engine::Vm, Engine::Auto]
};

fn every_engine() -> impl Iterator<Item = Engine> {
    OPTIMISING.iter().copied().chain([Engine::Reference])
}

fn run(text: &str, config: &Config, mut input: &[u8]) -> (Outcome, Vec<u8>) {
    let program = Code::parse(text.as_bytes()).unwrap();
    let mut output = Vec::new();
    (tapesmith_vm::run(&program, config, &mut input, &mut output).unwrap(), output)
}
