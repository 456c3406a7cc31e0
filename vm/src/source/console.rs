//! Where an interpreted program reads and writes.

use std::io::{self, Write};

use crate::io::{Buffered, Port};

pub trait Console {
    /// `None` at the end of input.
    fn read(&mut self) -> io::Result<Option<u8>>;

    fn write(&mut self, byte: u8) -> io::Result<()>;

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        bytes.iter().try_for_each(|&byte| self.write(byte))
    }

    /// Shows a line that is no part of the output: what AMA's `debug` reports.
    fn debug(&mut self, _line: &str) -> io::Result<()> {
        Ok(())
    }
}

/// Input and output in memory. It never fails.
#[derive(Clone, Debug, Default)]
pub struct Buffers<'i> {
    /// What has not been read yet.
    pub input: &'i [u8],
    pub output: Vec<u8>,
}

impl<'i> Buffers<'i> {
    pub fn new(input: &'i [u8]) -> Self {
        Self { input, output: Vec::new() }
    }
}

impl Console for Buffers<'_> {
    fn read(&mut self) -> io::Result<Option<u8>> {
        Ok(self.input.split_off_first().copied())
    }

    fn write(&mut self, byte: u8) -> io::Result<()> {
        self.output.push(byte);
        Ok(())
    }
}

/// `debug` goes to standard error.
impl Console for Buffered<'_> {
    fn read(&mut self) -> io::Result<Option<u8>> {
        Port::read(self)
    }

    fn write(&mut self, byte: u8) -> io::Result<()> {
        Port::write(self, byte)
    }

    fn debug(&mut self, line: &str) -> io::Result<()> {
        self.flush()?;
        writeln!(io::stderr(), "{line}")
    }
}
