//! How often each command runs.

use std::io::{self, Read, Write};

use tapesmith_passes::fold::Program;

use crate::io::Buffered;
use crate::reference::Machine;
use crate::{Config, Ending};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counts {
    pub ending: Ending,
    /// One for each command. A `[` counts entries into its loop and a `]` counts rounds.
    pub executions: Vec<u64>,
}

/// Runs `program` and counts exactly. The engine and the passes in `config` make no difference.
pub fn count_commands(
    program: &Program,
    config: &Config,
    input: &mut dyn Read,
    output: &mut dyn Write,
) -> io::Result<Counts> {
    let mut port = Buffered::new(input, output);
    let mut machine = Machine::new(program, config);
    let mut executions = vec![0; program.commands().len()];
    loop {
        let position = machine.position();
        if let Some(ending) = machine.step(&mut port)? {
            port.flush()?;
            return Ok(Counts { ending, executions });
        }
        executions[position] += 1;
    }
}
