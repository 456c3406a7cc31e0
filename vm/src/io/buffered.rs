//! The port for real streams.

use std::io::{self, ErrorKind, Read, Write};

use super::{Port, SharedOutput};

pub(super) const BUFFER_BYTES: usize = 8192;
/// The input buffer starts at this size and grows, which keeps tiny runs cheap.
const FIRST_INPUT_BYTES: usize = 256;

/// Buffers both ways, and flushes its output before any read that could block.
/// Its owner calls [`Self::flush`] at the end.
pub struct Buffered<'a> {
    reader: &'a mut dyn Read,
    input: Vec<u8>,
    consumed: usize,
    input_ended: bool,
    output: Output<'a>,
    by_line: bool,
}

enum Output<'a> {
    Own { writer: &'a mut dyn Write, pending: Vec<u8> },
    Shared(&'a SharedOutput),
}

impl<'a> Buffered<'a> {
    pub fn new(reader: &'a mut dyn Read, writer: &'a mut dyn Write) -> Self {
        Self::with_output(reader, Output::Own { writer, pending: Vec::new() })
    }

    /// Prints into a buffer that other threads can flush.
    pub fn shared(reader: &'a mut dyn Read, output: &'a SharedOutput) -> Self {
        Self::with_output(reader, Output::Shared(output))
    }

    fn with_output(reader: &'a mut dyn Read, output: Output<'a>) -> Self {
        Self { reader, input: Vec::new(), consumed: 0, input_ended: false, output, by_line: false }
    }

    /// With `by_line`, every newline flushes too.
    pub fn by_line(self, by_line: bool) -> Self {
        Self { by_line, ..self }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        match &mut self.output {
            Output::Own { pending, .. } if pending.is_empty() => Ok(()),
            Output::Own { writer, pending } => {
                let written = writer.write_all(pending);
                pending.clear();
                written.and_then(|()| writer.flush())
            }
            Output::Shared(shared) => shared.drain(),
        }
    }

    /// Appends a byte and returns true, unless that would need a flush or more memory.
    #[inline]
    pub(crate) fn try_append(&mut self, byte: u8) -> bool {
        if self.by_line && byte == b'\n' {
            return false;
        }
        match &mut self.output {
            Output::Shared(shared) => shared.try_push(byte),
            Output::Own { pending, .. } => {
                let has_room =
                    pending.len() < pending.capacity() && pending.len() + 1 < BUFFER_BYTES;
                has_room.then(|| pending.push(byte)).is_some()
            }
        }
    }

    fn refill(&mut self) -> io::Result<()> {
        self.flush()?;
        self.input.resize((self.input.len() * 4).clamp(FIRST_INPUT_BYTES, BUFFER_BYTES), 0);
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
        let full = match &mut self.output {
            Output::Own { pending, .. } => {
                pending.push(byte);
                pending.len() == BUFFER_BYTES
            }
            Output::Shared(shared) => shared.push(byte),
        };
        if full || self.by_line && byte == b'\n' { self.flush() } else { Ok(()) }
    }
}
