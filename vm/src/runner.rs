//! Running brainfuck on any engine.

use std::io::{self, Read, Write};

use tapesmith_passes::dialect::Dialect;
use tapesmith_passes::fold::{self, Program};

use crate::io::Buffered;
use crate::reference::Machine;
use crate::{Config, Ending, Snapshot};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub ending: Ending,
    pub tape: Snapshot,
}

/// Runs `program` once and copies its final tape. [`Runner`] copies it only on request.
pub fn run(
    program: &Program,
    config: &Config,
    input: &mut dyn Read,
    output: &mut dyn Write,
) -> io::Result<Outcome> {
    let mut runner = Runner::new(program, config);
    let ending = runner.run(input, output)?;
    Ok(Outcome { ending, tape: runner.tape() })
}

/// A program made ready for any number of runs. Each thread needs its own.
pub struct Runner<'a> {
    program: &'a Program,
    config: Config,
    machine: Machine<'a>,
}

impl<'a> Runner<'a> {
    pub fn new(program: &'a Program, config: &Config) -> Self {
        Self { program, config: *config, machine: Machine::new(program, config) }
    }

    /// Runs from the start on an empty tape. Both streams are buffered here; the output is flushed
    /// before each read of `input` and at the end. An error from either ends the run.
    pub fn run(&mut self, input: &mut dyn Read, output: &mut dyn Write) -> io::Result<Ending> {
        let mut port = Buffered::new(input, output);
        self.machine = Machine::new(self.program, &self.config);
        let ending = self.machine.run(&mut port)?;
        port.flush()?;
        Ok(ending)
    }

    /// The tape as the last run left it.
    pub fn tape(&self) -> Snapshot {
        self.machine.snapshot()
    }
}

/// The VM's bytecode as text.
pub fn bytecode_text(program: &Program, dialect: Dialect) -> String {
    fold::folded_text(program, dialect)
}
