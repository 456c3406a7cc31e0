//! Somebody else's interpreter or optimiser as a stage.

use tapesmith_passes::brainfuck::{commands, to_text};
use tapesmith_passes::generate::Case;
use tapesmith_vm::{Engine, Runner};

use super::brainfuck::{STEPS, Witness};
use super::engines::{matched, patient};
use super::golf::showing;
use super::{Problem, Run, Symptom};
use crate::behaviour::{Behaviour, End};

const MAX_OPTIMISED_BYTES: usize = 1 << 24;

/// The way to run another tool.
pub trait Tool: Send + Sync {
    /// Runs the tool on a file that holds the case's program. The error says why it cannot start.
    fn run(&self, case: &Case, input: &[u8], max_output: usize) -> Result<Reply, String>;
}

pub struct Reply {
    pub output: Vec<u8>,
    pub exit: Exit,
}

pub enum Exit {
    Success,
    /// With its status and the start of its messages.
    Failure(String),
    /// With the limit, in words.
    TimedOut(String),
    TooMuchOutput,
    /// The campaign is being stopped, so the run shows nothing.
    Interrupted,
}

pub struct Peer {
    pub tool: Box<dyn Tool>,
    /// Whether it prints a program that does the same, rather than running the one it is given.
    pub rewrites: bool,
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
        if self.rewrites {
            return self.check_rewritten(case, &runs);
        }
        for run in runs {
            let Reply { output, exit } = self.run(case, &run.input, run.max_output())?;
            let end = match exit {
                Exit::Interrupted => break,
                Exit::TooMuchOutput => End::OutputLimit,
                exit => {
                    check_exit(exit)
                        .map_err(|problem| run.problem(problem.symptom, problem.detail))?;
                    End::Finished
                }
            };
            run.expect(&Behaviour { output, end })?;
        }
        Ok(())
    }

    fn check_rewritten(&self, case: &Case, runs: &[&Run]) -> Result<(), Problem> {
        let reply = self.run(case, &[], MAX_OPTIMISED_BYTES)?;
        if matches!(reply.exit, Exit::Interrupted) {
            return Ok(());
        }
        check_exit(reply.exit)?;
        let rewritten = commands(&reply.output);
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

    fn run(&self, case: &Case, input: &[u8], max_output: usize) -> Result<Reply, Problem> {
        let reply = self.tool.run(case, input, max_output);
        reply.map_err(|reason| Problem::new(Symptom::Unavailable, reason))
    }
}

fn check_exit(exit: Exit) -> Result<(), Problem> {
    match exit {
        Exit::Success => Ok(()),
        Exit::Failure(messages) => Err(Problem::new(Symptom::Refuses, messages)),
        Exit::TimedOut(limit) => {
            Err(Problem::new(Symptom::Endless, format!("timed out after {limit}")))
        }
        Exit::TooMuchOutput | Exit::Interrupted => {
            Err(Problem::new(Symptom::Endless, "stopped while still printing"))
        }
    }
}
