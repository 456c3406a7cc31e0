//! The input and output of a run.

use std::io::{self, Read, Write};

use tapesmith_vm::io::{Buffered, SharedOutput};

use super::Loaded;
use crate::{Error, Options, Report};

pub enum Output<'a> {
    /// Flushed when the buffer is full, before each read and at the end.
    Writer(&'a mut dyn Write),
    /// The caller can flush it from another thread too.
    Shared(&'a SharedOutput),
}

impl Output<'_> {
    pub(super) fn port<'p>(&'p mut self, input: &'p mut Input, options: &Options) -> Buffered<'p> {
        let port = match self {
            Self::Writer(writer) => Buffered::new(input, *writer),
            Self::Shared(shared) => Buffered::shared(input, shared),
        };
        port.by_line(options.line_buffered)
    }
}

/// A program's input. It knows whether it was the cause of an engine's I/O error.
pub struct Input<'a> {
    reader: &'a mut dyn Read,
    halts_at_end: bool,
    stopped: Option<Stop>,
}

enum Stop {
    Halted,
    Failed,
}

impl<'a> Input<'a> {
    pub(super) fn new(reader: &'a mut dyn Read) -> Self {
        Self { reader, halts_at_end: false, stopped: None }
    }

    /// The input for `program` as brainfuck; see [`Assembly::compile_to_run`](super::Assembly::compile_to_run).
    pub fn of(program: &Loaded, options: &Options, reader: &'a mut dyn Read) -> Self {
        let halts_at_end =
            matches!(program, Loaded::Assembly(assembly) if assembly.runner_halts_at_eof(options));
        Self { halts_at_end, ..Self::new(reader) }
    }

    /// Says whether an error of a run came from its input or its output. `None` is a halt at its end.
    pub fn settle<T>(&self, result: io::Result<T>) -> Result<Option<T>, Error> {
        match (result, &self.stopped) {
            (Ok(value), _) => Ok(Some(value)),
            (Err(_), Some(Stop::Halted)) => Ok(None),
            (Err(error), Some(Stop::Failed)) => Err(Error::Input(error)),
            (Err(error), None) if error.kind() == io::ErrorKind::Unsupported => {
                Err(Error::Refused(Report::error(error)))
            }
            (Err(error), None) => Err(Error::Output(error)),
        }
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.reader.read(buffer) {
            Ok(0) if self.halts_at_end => {
                self.stopped = Some(Stop::Halted);
                Err(io::ErrorKind::UnexpectedEof.into())
            }
            Err(error) if error.kind() != io::ErrorKind::Interrupted => {
                self.stopped = Some(Stop::Failed);
                Err(error)
            }
            result => result,
        }
    }
}
