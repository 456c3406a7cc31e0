//! Running brainfuck on any engine.

use std::io::{self, Read, Write};

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::Width;

use crate::baseline::Baseline;
use crate::io::Buffered;
use crate::reference::Machine;
use crate::{Config, Ending, Engine, Snapshot};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub ending: Ending,
    pub tape: Snapshot,
}

/// Runs `program` once and copies its final tape. [`Runner`] copies it only on request.
pub fn run(
    program: &Code,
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
    config: Config,
    machine: AnyMachine<'a>,
}

enum AnyMachine<'a> {
    Reference(Machine<'a>),
    W8(Baseline<u8>),
    W16(Baseline<u16>),
    W32(Baseline<u32>),
}

impl<'a> Runner<'a> {
    pub fn new(program: &'a Code, config: &Config) -> Self {
        let machine = match (config.engine, config.dialect.cell) {
            (Engine::Reference, _) => AnyMachine::Reference(Machine::new(program, config)),
            (_, Width::W8) => AnyMachine::W8(Baseline::new(program, config)),
            (_, Width::W16) => AnyMachine::W16(Baseline::new(program, config)),
            (_, Width::W32) => AnyMachine::W32(Baseline::new(program, config)),
        };
        Self { config: *config, machine }
    }

    /// Runs from the start on an empty tape. Both streams are buffered here; the output is flushed
    /// before each read of `input` and at the end. An error from either ends the run, and comes back
    /// as it is. So does one of kind `Unsupported` if [`Engine::Jit`] cannot have native code.
    pub fn run(&mut self, input: &mut dyn Read, output: &mut dyn Write) -> io::Result<Ending> {
        self.run_on(&mut Buffered::new(input, output).by_line(self.config.line_buffered))
    }

    /// [`Self::run`] on a port of the caller's own, which it flushes at the end.
    pub fn run_on(&mut self, port: &mut Buffered) -> io::Result<Ending> {
        let ending = match &mut self.machine {
            AnyMachine::Reference(machine) => {
                machine.restart();
                machine.run(port)
            }
            AnyMachine::W8(machine) => machine.run(port, &mut ()),
            AnyMachine::W16(machine) => machine.run(port, &mut ()),
            AnyMachine::W32(machine) => machine.run(port, &mut ()),
        };
        port.flush().and(ending)
    }

    /// How many steps the last run took. It must have had [`Config::max_steps`], and no I/O error.
    pub fn steps(&self) -> u64 {
        match &self.machine {
            AnyMachine::Reference(machine) => machine.steps(),
            AnyMachine::W8(machine) => machine.steps(),
            AnyMachine::W16(machine) => machine.steps(),
            AnyMachine::W32(machine) => machine.steps(),
        }
    }

    /// The tape as the last run left it. That is the same on every engine, unless the run ended on
    /// an error or on [`Config::max_rounds`].
    pub fn tape(&self) -> Snapshot {
        match &self.machine {
            AnyMachine::Reference(machine) => machine.snapshot(),
            AnyMachine::W8(machine) => machine.snapshot(),
            AnyMachine::W16(machine) => machine.snapshot(),
            AnyMachine::W32(machine) => machine.snapshot(),
        }
    }
}
