//! Where an interpreted program reads and writes.

use std::io::{self, BufReader, BufWriter, Read, Write};

pub trait Console {
    /// `None` at the end of input.
    fn read(&mut self) -> io::Result<Option<u8>>;

    fn write(&mut self, byte: u8) -> io::Result<()>;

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

/// Buffered streams. Output is flushed before a read may block; `debug` goes to standard error.
pub struct Streams<'s> {
    input: BufReader<&'s mut dyn Read>,
    output: BufWriter<&'s mut dyn Write>,
}

impl<'s> Streams<'s> {
    pub fn new(input: &'s mut dyn Read, output: &'s mut dyn Write) -> Self {
        Self { input: BufReader::new(input), output: BufWriter::new(output) }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

impl Console for Streams<'_> {
    fn read(&mut self) -> io::Result<Option<u8>> {
        if self.input.buffer().is_empty() {
            self.flush()?;
        }
        self.input.by_ref().bytes().next().transpose()
    }

    fn write(&mut self, byte: u8) -> io::Result<()> {
        self.output.write_all(&[byte])
    }

    fn debug(&mut self, line: &str) -> io::Result<()> {
        self.flush()?;
        writeln!(io::stderr(), "{line}")
    }
}
