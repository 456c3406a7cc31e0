//! Somebody else's interpreter or optimiser as a stage.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use tapesmith_passes::brainfuck::{commands, to_text};
use tapesmith_vm::{Engine, Runner};

use super::brainfuck::{STEPS, Witness};
use super::engines::{matched, patient};
use super::golf::showing;
use super::{Problem, Run, Symptom};
use crate::external::{self, Ending, Finished, Limits, Template};
use crate::verify::behaviour::{Behaviour, End};
use crate::verify::fuzz::case::Case;

const MAX_OPTIMISED_BYTES: usize = 1 << 24;

pub struct Peer {
    pub command: Template,
    /// Whether it prints a program that does the same, rather than running the one it is given.
    pub rewrites: bool,
    pub timeout: Duration,
}

impl Peer {
    /// Tools differ on what a fault does, so only runs that finish are compared.
    pub(super) fn check(&self, case: &Case, witnesses: &[Witness]) -> Result<(), Problem> {
        let finished = |run: &&Run| run.behaviour.end == End::Finished;
        let runs: Vec<&Run> =
            witnesses.iter().map(|witness| &witness.run).filter(finished).collect();
        if runs.is_empty() {
            return Ok(());
        }
        let mut file = tempfile::Builder::new()
            .suffix(".b")
            .tempfile()
            .map_err(|error| self.unavailable(&error))?;
        file.write_all(&case.bytes).map_err(|error| self.unavailable(&error))?;
        if self.rewrites {
            return self.check_rewritten(case, file.path(), &runs);
        }
        for run in runs {
            let finished = self.start(case, file.path(), &run.input, run.max_output())?;
            let end = match finished.ending {
                Ending::Interrupted => break,
                Ending::TooMuchOutput => End::OutputLimit,
                _ => {
                    self.check_ending(&finished)
                        .map_err(|problem| run.problem(problem.symptom, problem.detail))?;
                    End::Finished
                }
            };
            run.expect(&Behaviour { output: finished.output, end })?;
        }
        Ok(())
    }

    fn check_rewritten(&self, case: &Case, path: &Path, runs: &[&Run]) -> Result<(), Problem> {
        let finished = self.start(case, path, &[], MAX_OPTIMISED_BYTES)?;
        if finished.ending == Ending::Interrupted {
            return Ok(());
        }
        self.check_ending(&finished)?;
        let rewritten = commands(&finished.output);
        let check = || {
            let program = matched(rewritten.clone())?;
            let mut runner =
                Runner::new(&program, &patient(Engine::Reference, case.dialect, 400 * STEPS));
            runs.iter().try_for_each(|run| {
                run.expect(&Behaviour::of_brainfuck(&mut runner, &run.input, run.max_output()))
            })
        };
        check().map_err(|problem| showing(problem, &to_text(&rewritten)))
    }

    fn start(
        &self,
        case: &Case,
        path: &Path,
        input: &[u8],
        output: usize,
    ) -> Result<Finished, Problem> {
        let command = self.command.command(path, case.dialect.cell);
        let limits = Limits { time: Some(self.timeout), output };
        let finished =
            external::input(input).and_then(|input| external::run(command, input, limits));
        finished.map_err(|error| self.unavailable(&error))
    }

    fn check_ending(&self, finished: &Finished) -> Result<(), Problem> {
        match finished.ending {
            Ending::Exited(status) if status.success() => Ok(()),
            Ending::Exited(status) => {
                let errors: Vec<&str> = finished.errors.lines().take(4).collect();
                Err(Problem::new(Symptom::Refuses, format!("{status}\n{}", errors.join("\n"))))
            }
            Ending::TimedOut => {
                Err(Problem::new(Symptom::Endless, format!("timed out after {:?}", self.timeout)))
            }
            Ending::TooMuchOutput | Ending::Interrupted => {
                Err(Problem::new(Symptom::Endless, "stopped while still printing"))
            }
        }
    }

    fn unavailable(&self, error: &io::Error) -> Problem {
        Problem::new(
            Symptom::Unavailable,
            format!("cannot run {}: {error}", self.command.executable()),
        )
    }
}
