//! A debugger that steps both ways, for brainfuck and every source language.

mod assembly;
mod brainfuck;
mod command;
mod condition;
mod session;
mod stops;
mod streams;
mod timeline;
mod view;

use tapesmith_vm::source::Number;

pub use assembly::AssemblyTarget;
pub use brainfuck::BrainfuckTarget;
pub use command::Command;
pub use session::Session;
pub use streams::Streams;
pub use timeline::Timeline;
pub use view::View;

/// A machine that the debugger can drive. A clone is a point to come back to.
pub trait Target: Clone {
    /// Runs one instruction or command.
    fn step(&mut self, streams: &mut Streams);

    /// How the run ended, once it has.
    fn ending(&self) -> Option<Stopped>;

    /// The index of the next instruction or command.
    fn position(&self) -> usize;

    /// Says when `next`, given now, is done.
    fn next_goal(&self) -> Box<dyn Fn(&Self) -> bool>;

    /// The registers, or the cells near the pointer.
    fn summary(&self) -> String;

    /// All of the memory or tape that is in use.
    fn dump(&self) -> String;

    /// What `name` stands for in `print`, `watch`, `set` and conditions.
    fn probe(&self, name: &str) -> Result<Probe, String>;

    fn value(&self, probe: Probe) -> Number;

    /// Changes a value, or says why it cannot be `value` and changes nothing.
    fn set(&mut self, probe: Probe, value: &Number) -> Result<(), String>;

    /// Roughly what a clone costs.
    fn memory_bytes(&self) -> usize;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Probe {
    /// An index among the registers. Brainfuck has two: the pointer and the cell under it.
    Register(usize),
    /// Where the engine keeps a cell, or a word's address.
    Memory(i64),
}

/// Why a run goes no further. It displays as words that follow "the program".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stopped {
    #[error("has finished")]
    Finished,
    #[error("exited with status {0}")]
    Exited(u8),
    #[error("faulted: {0}")]
    Fault(String),
    #[error("reached --max-steps")]
    StepLimit,
    #[error("reached --max-tape")]
    TapeLimit,
    #[error("stopped: the system refused more memory")]
    OutOfMemory,
}

/// A cell's number or an address: a [`constant`], bare or marked as the languages mark one.
fn location(text: &str) -> Option<i64> {
    constant(text.trim_matches(['$', '@', '[', ']']))?.try_into().ok()
}

/// `12`, `-3`, `0x1f`, `'a'` or `'\n'`.
fn constant(text: &str) -> Option<Number> {
    match (text.strip_prefix("0x"), text.as_bytes()) {
        (Some(digits), _) => Number::parse_bytes(digits.as_bytes(), 16),
        (_, br"'\n'") => Some(b'\n'.into()),
        (_, &[b'\'', character, b'\'']) => Some(character.into()),
        _ => text.parse().ok(),
    }
}
