//! Ways of running brainfuck that several stages share.

use std::io;
use std::sync::LazyLock;

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::Command;
use tapesmith_passes::brainfuck::dialect::{Dialect, TapeShape};
use tapesmith_passes::fold::PassSet;
use tapesmith_vm::io::Memory;
use tapesmith_vm::reference::Machine;
use tapesmith_vm::{Config, Engine, Runner};

use super::{Problem, Run, Symptom};
use crate::behaviour::{Agreement, Behaviour, End};

pub const MAX_TAPE: u64 = 1 << 24;

/// A configuration with every pass on, which stops after about so many loop rounds.
pub fn patient(engine: Engine, dialect: Dialect, rounds: u64) -> Config {
    Config { max_rounds: Some(rounds), max_tape: MAX_TAPE, ..Config::new(engine, dialect) }
}

/// The JIT, or where there can be no native code, what `auto` falls back to.
pub fn native() -> Engine {
    static ENGINE: LazyLock<Engine> = LazyLock::new(|| {
        let program = Code::parse(b",[.,]").expect("the brackets match");
        let mut runner = Runner::new(&program, &Config::new(Engine::Jit, Dialect::RUNNING));
        if runner.run(&mut io::empty(), &mut io::sink()).is_ok() {
            Engine::Jit
        } else {
            Engine::Auto
        }
    });
    *ENGINE
}

/// Generated commands as a program.
pub fn matched(commands: Vec<Command>) -> Result<Code, Problem> {
    Code::from_commands(commands)
        .map_err(|error| Problem::new(Symptom::BreaksPromise, error.to_string()))
}

/// Follows generated code on the reference interpreter for some steps: it must do what the run
/// does, and on a `right` tape not even move left of its first cell.
pub fn watch(program: &Code, dialect: Dialect, run: &Run, steps: u64) -> Result<(), Problem> {
    let mut machine = Machine::new(program, &patient(Engine::Reference, dialect, steps));
    let mut port = Memory { input: &run.input, output: Vec::new() };
    let end = loop {
        if let Some(ending) = machine.step(&mut port).expect("memory takes any output") {
            break End::from(ending);
        }
        if dialect.tape == TapeShape::Right && machine.pointer() < 0 {
            let detail = format!("command {} moves left of the first cell", machine.position());
            return Err(run.problem(Symptom::BreaksPromise, detail));
        }
    };
    let actual = Behaviour { output: port.output, end };
    match run.behaviour.compare(&actual) {
        Agreement::Different => Err(run.contrast(Symptom::Differs, &actual)),
        Agreement::Same | Agreement::Unknown => Ok(()),
    }
}

/// The first fold pass with which `check` fails, or `None` if it fails without any.
pub fn culprit(
    program: &Code,
    config: &Config,
    check: impl Fn(&mut Runner) -> Result<(), Problem>,
) -> Option<String> {
    let fails = |passes| check(&mut Runner::new(program, &Config { passes, ..*config })).is_err();
    if fails(PassSet::NONE) {
        return None;
    }
    let mut so_far = PassSet::NONE;
    let pass = config.passes.iter().find(|&pass| {
        so_far = so_far.with(pass);
        fails(so_far)
    })?;
    Some(format!("fold: {}", pass.name()))
}
