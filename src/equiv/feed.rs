//! Input and output in memory, for every kind of machine.

use std::io::{self, ErrorKind, Read};

use tapesmith_vm::io::Port;
use tapesmith_vm::source::Console;

use super::Comparand;
use crate::behaviour::MAX_OUTPUT;

#[derive(Clone)]
pub struct Feed<'a> {
    pub unread: &'a [u8],
    /// Whether the program has tried to read beyond the end.
    pub has_ended: bool,
    /// Whether the input is the program's own data, which cannot be continued.
    is_fixed: bool,
    pub output: Vec<u8>,
}

impl<'a> Feed<'a> {
    pub fn new(program: Comparand<'a>, input: &'a [u8]) -> Self {
        let (unread, is_fixed) = (program.data.unwrap_or(input), program.data.is_some());
        Self { unread, has_ended: false, is_fixed, output: Vec::new() }
    }

    /// Whether a longer input could have changed the run.
    pub fn starved(&self) -> bool {
        self.has_ended && !self.is_fixed
    }

    /// Whether that will be so after one more read.
    pub fn would_starve(&self) -> bool {
        self.unread.is_empty() && !self.is_fixed
    }
}

impl Port for Feed<'_> {
    fn read(&mut self) -> io::Result<Option<u8>> {
        self.has_ended |= self.unread.is_empty();
        Ok(self.unread.split_off_first().copied())
    }

    fn write(&mut self, byte: u8) -> io::Result<()> {
        if self.output.len() == MAX_OUTPUT {
            return Err(ErrorKind::StorageFull.into());
        }
        self.output.push(byte);
        Ok(())
    }
}

impl Console for Feed<'_> {
    fn read(&mut self) -> io::Result<Option<u8>> {
        Port::read(self)
    }

    fn write(&mut self, byte: u8) -> io::Result<()> {
        Port::write(self, byte)
    }
}

/// An engine buffers its input, but asks for more only when the program needs it.
impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.has_ended |= self.unread.is_empty();
        self.unread.read(buffer)
    }
}
