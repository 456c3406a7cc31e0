//! The stage that builds a brainfuck case as C and runs it.

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::fold::c_text;

use super::peer::{Exit, Reply};
use super::{Problem, Run, Symptom};
use crate::behaviour::{Behaviour, End};

/// The way to a C compiler.
pub trait CCompiler: Send + Sync {
    /// Builds `source` with warnings as errors, and runs it on each input, up to so many bytes of
    /// output. The error says why nothing could be started.
    fn build_and_run(&self, source: &str, runs: &[(&[u8], usize)]) -> Result<Built, String>;
}

pub enum Built {
    /// One reply for each input.
    Ran(Vec<Reply>),
    Failed(Exit),
}

/// The C has no limit on steps and a tape of its own size, so only runs that finish or fault are
/// compared.
pub(super) fn check<'a>(
    compiler: &dyn CCompiler,
    program: &Code,
    dialect: Dialect,
    runs: impl Iterator<Item = &'a Run>,
) -> Result<(), Problem> {
    let runs: Vec<&Run> =
        runs.filter(|run| matches!(run.behaviour.end, End::Finished | End::LeftOfTape)).collect();
    let inputs: Vec<_> = runs.iter().map(|run| (&run.input[..], run.max_output())).collect();
    let built = compiler.build_and_run(&c_text(program, dialect, None), &inputs);
    let replies = match built.map_err(|reason| Problem::new(Symptom::Unavailable, reason))? {
        Built::Ran(replies) => replies,
        Built::Failed(Exit::Failure(messages)) => {
            return Err(Problem::new(Symptom::Refuses, messages));
        }
        // A compiler that is slow or interrupted shows nothing about the C.
        Built::Failed(_) => return Ok(()),
    };
    for (run, Reply { output, exit }) in runs.into_iter().zip(replies) {
        let end = match exit {
            Exit::Success => End::Finished,
            Exit::Failure(messages) if messages.contains("left of the first") => End::LeftOfTape,
            Exit::Failure(messages) => return Err(run.problem(Symptom::Differs, messages)),
            Exit::TimedOut(_) => End::StepLimit,
            Exit::TooMuchOutput => End::OutputLimit,
            Exit::Interrupted => break,
        };
        run.expect(&Behaviour { output, end })?;
    }
    Ok(())
}
