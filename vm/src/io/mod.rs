//! A program's input and output.
//!
//! Engines read and write raw bytes on a [`Port`]. [`Buffered`] is the port for real streams, and
//! [`SharedOutput`] lets another thread flush it while the program runs.

mod buffered;
pub(crate) mod numeric;
mod shared;

use std::io;

pub use buffered::Buffered;
pub use shared::SharedOutput;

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
