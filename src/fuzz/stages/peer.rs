//! Somebody else's interpreter, optimiser or compiler as a stage.

use serde::{Deserialize, Serialize};
use tapesmith_passes::brainfuck::{Code, commands, to_text};
use tapesmith_passes::generate::{Case, Form};
use tapesmith_vm::{Engine, Runner};

use super::brainfuck::STEPS;
use super::compiled::{self, Footprint, Job};
use super::engines::{matched, patient};
use super::golf::showing;
use super::{Failure, Problem, Run, Stage, Symptom, Trial, source};
use crate::behaviour::{Behaviour, End, MAX_OUTPUT};
use crate::fuzz::Quirk;

/// The longest brainfuck that an optimiser or a compiler may print.
const MAX_RESULT_BYTES: usize = 1 << 26;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// It runs brainfuck.
    Interpreter,
    /// It prints brainfuck that does what the given brainfuck does.
    Optimiser,
    /// It prints brainfuck that does what the given source program does.
    Compiler,
}

pub struct Peer {
    pub tool: Box<dyn Tool>,
    pub role: Role,
    pub waived: Vec<Quirk>,
}

/// The runs that another tool can be held to. Tools differ on what a fault does, so those are the
/// ones that finish, with no quirk that is waived.
pub(super) fn jobs(trial: &Trial, waived: &[Quirk]) -> Result<Vec<Job>, Box<Failure>> {
    let case = trial.case;
    let mut jobs = match &case.form {
        Form::Source(reading) => source::jobs(trial, reading)?,
        _ => trial.require(Stage::Interpreter, || {
            let code = Code::parse(&case.bytes)
                .map_err(|error| Problem::new(Symptom::Refuses, error.to_string()))?;
            let mut runner = Runner::new(&code, &patient(Engine::Reference, case.dialect, STEPS));
            let job = |input: &Vec<u8>| Job {
                run: trial.record(input, Behaviour::of_brainfuck(&mut runner, input, MAX_OUTPUT)),
                footprint: Footprint::default(),
            };
            Ok(case.inputs.iter().map(job).collect())
        })?,
    };
    let excluding = || [Quirk::Eof, Quirk::Wrapping].into_iter().filter(|it| waived.contains(it));
    jobs.retain(|Job { run, footprint }| {
        matches!(run.behaviour.end, End::Finished | End::Exited(0))
            && footprint.fits(case.dialect.tape)
            && !excluding().any(|quirk| quirk.shows_in(case, run))
    });
    Ok(jobs)
}

impl Peer {
    pub(super) fn check(&self, trial: &Trial) -> Result<(), Box<Failure>> {
        let jobs = jobs(trial, &self.waived)?;
        trial.require(Stage::Peer, || match self.role {
            _ if jobs.is_empty() => Ok(()),
            Role::Interpreter => {
                jobs.iter().try_for_each(|job| self.interpret(trial.case, &job.run))
            }
            Role::Optimiser | Role::Compiler => self.translate(trial, &jobs),
        })
    }

    fn interpret(&self, case: &Case, run: &Run) -> Result<(), Problem> {
        // A tool that writes UTF-8 needs two bytes for a high one.
        let Reply { output, exit } = self.run(case, &run.input, 2 * run.max_output())?;
        let end = match exit {
            Exit::Interrupted => return Ok(()),
            Exit::TooMuchOutput => End::OutputLimit,
            exit => {
                self.check_exit(exit).map_err(|it| run.problem(it.symptom, it.detail))?;
                End::Finished
            }
        };
        self.expect(run, Behaviour { output, end })
    }

    fn translate(&self, trial: &Trial, jobs: &[Job]) -> Result<(), Problem> {
        // The first run stands for all where the tool fails before any is tried.
        let first = &jobs[0].run;
        let reply = self.run(trial.case, &[], MAX_RESULT_BYTES)?;
        if matches!(reply.exit, Exit::Interrupted) {
            return Ok(());
        }
        self.check_exit(reply.exit).map_err(|it| first.problem(it.symptom, it.detail))?;
        let result = commands(&reply.output);
        let check = || {
            let program =
                matched(result.clone()).map_err(|it| first.problem(it.symptom, it.detail))?;
            let mut vm = compiled::runner(&program, trial.case.dialect);
            jobs.iter().try_for_each(|job| {
                let actual = compiled::run(trial, &program, &mut vm, job);
                actual.map_or(Ok(()), |actual| self.expect(&job.run, actual))
            })
        };
        check().map_err(|problem| showing(problem, &to_text(&result)))
    }

    fn run(&self, case: &Case, input: &[u8], max_output: usize) -> Result<Reply, Problem> {
        let reply = self.tool.run(case, input, max_output);
        reply.map_err(|reason| Problem::new(Symptom::Unavailable, reason))
    }

    fn expect(&self, run: &Run, mut actual: Behaviour) -> Result<(), Problem> {
        let mut expected = run.clone();
        for output in [&mut expected.behaviour.output, &mut actual.output] {
            output.retain(|&byte| !self.waived.iter().any(|quirk| quirk.hides_output(byte)));
        }
        expected.expect(&actual).map_err(|problem| run.problem(problem.symptom, problem.detail))
    }

    fn check_exit(&self, exit: Exit) -> Result<(), Problem> {
        match exit {
            Exit::Success => Ok(()),
            Exit::Failure(_) if self.waived.contains(&Quirk::ExitStatus) => Ok(()),
            Exit::Failure(messages) => Err(Problem::new(Symptom::Refuses, messages)),
            Exit::TimedOut(limit) => {
                Err(Problem::new(Symptom::Endless, format!("timed out after {limit}")))
            }
            Exit::TooMuchOutput | Exit::Interrupted => {
                Err(Problem::new(Symptom::Endless, "stopped while still printing"))
            }
        }
    }
}
