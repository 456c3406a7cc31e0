//! A debugger that steps both ways, for brainfuck and every source language.

mod assembly;
mod brainfuck;
mod command;
mod session;
mod timeline;
mod view;

use std::io;

use tapesmith_vm::io::Port;
use tapesmith_vm::source::{Console, Number};

pub use assembly::AssemblyTarget;
pub use brainfuck::BrainfuckTarget;
pub use command::Command;
pub use session::Session;
pub use view::View;

/// A machine that the debugger can drive. A clone is a point to come back to.
pub trait Target: Clone {
    /// Runs one instruction or command.
    fn step(&mut self, streams: &mut Streams);

    /// How the run ended, once it has, in words that follow "the program".
    fn ending(&self) -> Option<String>;

    /// The index of the next instruction or command.
    fn position(&self) -> usize;

    /// Says when `next`, given now, is done.
    fn next_goal(&self) -> Box<dyn Fn(&Self) -> bool>;

    /// The registers, or the cells near the pointer.
    fn summary(&self) -> String;

    /// All of the memory or tape that is in use.
    fn dump(&self) -> String;

    /// What `name` stands for in `print` and `watch`.
    fn probe(&self, name: &str) -> Result<Probe, String>;

    fn value(&self, probe: Probe) -> Number;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Probe {
    /// An index among the registers. Brainfuck has one, the pointer.
    Register(usize),
    /// A cell's position or a word's address.
    Memory(i64),
}

/// How far a run has come in its input and output.
#[derive(Clone, Copy, Debug, Default)]
struct Cursors {
    read: usize,
    written: usize,
}

/// A run's input and output. Steps that run a second time write nothing new.
pub struct Streams<'a> {
    input: &'a [u8],
    output: &'a mut Vec<u8>,
    cursors: &'a mut Cursors,
}

impl Port for Streams<'_> {
    fn read(&mut self) -> io::Result<Option<u8>> {
        let byte = self.input.get(self.cursors.read).copied();
        self.cursors.read += usize::from(byte.is_some());
        Ok(byte)
    }

    fn write(&mut self, byte: u8) -> io::Result<()> {
        if self.cursors.written == self.output.len() {
            self.output.push(byte);
        }
        self.cursors.written += 1;
        Ok(())
    }
}

impl Console for Streams<'_> {
    fn read(&mut self) -> io::Result<Option<u8>> {
        Port::read(self)
    }

    fn write(&mut self, byte: u8) -> io::Result<()> {
        Port::write(self, byte)
    }
}

/// `12`, `-3` or `0x1f`.
fn number(text: &str) -> Option<i64> {
    match text.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}
