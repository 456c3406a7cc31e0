//! The input and output of a run that can go back in time.

use std::io;

use tapesmith_vm::io::Port;
use tapesmith_vm::source::Console;

/// At least this much of the latest output is kept, and less than twice as much.
const KEPT_OUTPUT: usize = 1 << 20;

/// How far a run has come in its input, and what it has written.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    pub read: usize,
    pub written: u64,
    /// The end of the output.
    pub latest_output: Vec<u8>,
}

pub struct Streams<'a> {
    pub(super) input: &'a [u8],
    pub(super) progress: &'a mut Progress,
}

impl Port for Streams<'_> {
    fn read(&mut self) -> io::Result<Option<u8>> {
        let byte = self.input.get(self.progress.read).copied();
        self.progress.read += usize::from(byte.is_some());
        Ok(byte)
    }

    fn write(&mut self, byte: u8) -> io::Result<()> {
        let Progress { written, latest_output, .. } = self.progress;
        *written += 1;
        latest_output.push(byte);
        if latest_output.len() == 2 * KEPT_OUTPUT {
            latest_output.drain(..KEPT_OUTPUT);
        }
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
