//! The command of `--against`, run as a child process.

use std::io::{self, Write};
use std::time::Duration;

use tapesmith_passes::generate::Case;

use crate::cli::external::{self, Ending, Finished, Limits, Template};
use crate::cli::scratch;
use crate::fuzz::peer::{Exit, Reply, Tool};

/// How many lines of a failed command's messages are shown.
const SHOWN_ERROR_LINES: usize = 4;

pub struct Process {
    pub command: Template,
    pub timeout: Duration,
}

impl Process {
    fn start(&self, case: &Case, input: &[u8], output: usize) -> io::Result<Finished> {
        let suffix = format!(".{}", case.form.extension());
        let mut file =
            scratch::create(|folder| tempfile::Builder::new().suffix(&suffix).tempfile_in(folder))?;
        file.write_all(&case.bytes)?;
        let command = self.command.command(file.path(), case.dialect);
        external::run(command, external::input(input)?, Limits { time: Some(self.timeout), output })
    }
}

impl Tool for Process {
    fn run(&self, case: &Case, input: &[u8], max_output: usize) -> Result<Reply, String> {
        let finished = self
            .start(case, input, max_output)
            .map_err(|error| format!("cannot run {}: {error}", self.command.executable()))?;
        Ok(reply(finished, self.timeout))
    }
}

pub fn reply(finished: Finished, timeout: Duration) -> Reply {
    let exit = match finished.ending {
        Ending::Exited(status) if status.success() => Exit::Success,
        Ending::Exited(status) => {
            let errors: Vec<&str> = finished.errors.lines().take(SHOWN_ERROR_LINES).collect();
            Exit::Failure(format!("{status}\n{}", errors.join("\n")))
        }
        Ending::TimedOut => Exit::TimedOut(format!("{timeout:?}")),
        Ending::TooMuchOutput => Exit::TooMuchOutput,
        Ending::Interrupted => Exit::Interrupted,
    };
    Reply { output: finished.output, exit }
}
