//! A program's input and output: raw bytes.

use std::io::{self, ErrorKind, Read, Write};

/// Where `,` and `.` go.
pub trait Port {
    /// `None` at the end of input.
    fn read(&mut self) -> io::Result<Option<u8>>;
    fn write(&mut self, byte: u8) -> io::Result<()>;
}

/// Input and output in memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Memory<'a> {
    /// What has not been read yet.
    pub input: &'a [u8],
    pub output: Vec<u8>,
}

impl Port for Memory<'_> {
    fn read(&mut self) -> io::Result<Option<u8>> {
        Ok(self.input.split_off_first().copied())
    }

    fn write(&mut self, byte: u8) -> io::Result<()> {
        self.output.push(byte);
        Ok(())
    }
}

const BUFFER_BYTES: usize = 8192;

/// Buffers both ways, and flushes its output before any read that could block.
/// Its owner calls [`Self::flush`] at the end.
pub struct Buffered<'a> {
    reader: &'a mut dyn Read,
    writer: &'a mut dyn Write,
    input: Vec<u8>,
    consumed: usize,
    input_ended: bool,
    output: Vec<u8>,
    by_line: bool,
}

impl<'a> Buffered<'a> {
    pub fn new(reader: &'a mut dyn Read, writer: &'a mut dyn Write) -> Self {
        let (input, output) = (Vec::new(), Vec::new());
        Self { reader, writer, input, consumed: 0, input_ended: false, output, by_line: false }
    }

    /// With `by_line`, every newline flushes too.
    pub fn by_line(self, by_line: bool) -> Self {
        Self { by_line, ..self }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        if self.output.is_empty() {
            return Ok(());
        }
        let written = self.writer.write_all(&self.output);
        self.output.clear();
        written?;
        self.writer.flush()
    }

    fn refill(&mut self) -> io::Result<()> {
        self.flush()?;
        // Growing from a small buffer keeps tiny runs cheap.
        self.input.resize((self.input.len() * 4).clamp(256, BUFFER_BYTES), 0);
        let count = loop {
            match self.reader.read(&mut self.input) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => break result,
            }
        };
        self.consumed = 0;
        self.input.truncate(*count.as_ref().unwrap_or(&0));
        self.input_ended = count? == 0;
        Ok(())
    }
}

impl Port for Buffered<'_> {
    fn read(&mut self) -> io::Result<Option<u8>> {
        if self.consumed == self.input.len() && !self.input_ended {
            self.refill()?;
        }
        let byte = self.input.get(self.consumed).copied();
        self.consumed += usize::from(byte.is_some());
        Ok(byte)
    }

    #[inline]
    fn write(&mut self, byte: u8) -> io::Result<()> {
        self.output.push(byte);
        let due = self.output.len() == BUFFER_BYTES || self.by_line && byte == b'\n';
        if due { self.flush() } else { Ok(()) }
    }
}
