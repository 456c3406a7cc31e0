//! Damaged files: each is refused or accepted, and nothing panics either way.

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::generate::{Form, Reading};
use tapesmith_passes::lang::{Language, xap};
use tapesmith_passes::lower;

use super::{Failure, Problem, Stage, Symptom, Trial, parse};
use crate::behaviour::Behaviour;

const STEPS: u64 = 1_000;

pub fn check(trial: &Trial) -> Result<(), Box<Failure>> {
    let bytes = &trial.case.bytes;
    match &trial.case.form {
        Form::Source(reading) => check_source(trial, reading, bytes),
        Form::Xap => match trial.require(Stage::Xap, || {
            Ok(xap::disassemble(bytes).map_err(|error| error.to_string()))
        })? {
            Ok(text) => check_source(trial, &Reading::plain(Language::Ama), text.as_bytes()),
            Err(_) => Ok(()),
        },
        Form::Brainfuck | Form::Text => trial.stage(Stage::Parser, || {
            let _ = Code::parse(bytes).map_err(|error| error.to_string());
            Ok(())
        }),
    }
}

fn check_source(trial: &Trial, reading: &Reading, bytes: &[u8]) -> Result<(), Box<Failure>> {
    let parsed = trial.require(Stage::Parser, || match parse(reading, bytes) {
        Err(errors) if errors.is_empty() => {
            Err(Problem::new(Symptom::BreaksPromise, "it refuses without a message"))
        }
        result => Ok(result.ok()),
    })?;
    let Some(program) = parsed else { return Ok(()) };
    let dialect = trial.case.dialect;
    trial.stage(Stage::Interpreter, || {
        for input in &trial.case.inputs {
            Behaviour::of_source(&program, dialect, input, STEPS);
        }
        Ok(())
    })?;
    trial.stage(Stage::Printer, || {
        let reread = parse(reading, program.to_string().as_bytes());
        reread.map(drop).map_err(|errors| Problem::new(Symptom::Refuses, errors))
    })?;
    trial.stage(Stage::Lowering, || {
        lower::lower_to_plain(
            &program,
            lower::Options { eof: dialect.eof, runner_halts_at_eof: false },
        );
        Ok(())
    })
}
