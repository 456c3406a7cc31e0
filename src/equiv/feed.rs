//! Input and output in memory, for every kind of machine.

use std::io::{self, ErrorKind, Read};

use tapesmith_vm::io::Port;
use tapesmith_vm::source::Console;

use crate::behaviour::MAX_OUTPUT;

pub struct Feed<'a> {
    pub unread: &'a [u8],
    /// Whether the program has tried to read beyond the end.
    pub starved: bool,
    pub output: Vec<u8>,
}

impl<'a> Feed<'a> {
    pub fn new(input: &'a [u8]) -> Self {
        Self { unread: input, starved: false, output: Vec::new() }
    }
}

impl Port for Feed<'_> {
    fn read(&mut self) -> io::Result<Option<u8>> {
        self.starved |= self.unread.is_empty();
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
        self.starved |= self.unread.is_empty();
        self.unread.read(buffer)
    }
}
