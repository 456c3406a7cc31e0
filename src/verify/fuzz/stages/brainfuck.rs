//! The stages that run brainfuck: the fold passes, the VM and native code.

use tapesmith_passes::dialect::Dialect;
use tapesmith_passes::fold::{Pass, PassSet, Program};
use tapesmith_vm::{Config, Engine, Runner, Snapshot};

use super::engines::{self, patient};
use super::{Failure, Problem, Run, Stage, Symptom, Trial, golf};
use crate::verify::behaviour::{Behaviour, End, MAX_OUTPUT};
use crate::verify::generate::Dice;

pub const STEPS: u64 = 400_000;

/// A run of the reference interpreter.
pub struct Witness {
    pub run: Run,
    tape: Snapshot,
}

impl Witness {
    fn take(runner: &mut Runner, input: &[u8]) -> Self {
        let behaviour = Behaviour::of_brainfuck(runner, input, MAX_OUTPUT);
        Self { run: Run { input: input.to_vec(), behaviour }, tape: runner.tape() }
    }
}

pub fn check(trial: &Trial) -> Result<(), Box<Failure>> {
    let case = trial.case;
    let program = trial.require(Stage::Parser, || {
        Program::parse(&case.bytes)
            .map_err(|error| Problem::new(Symptom::Refuses, error.to_string()))
    })?;
    let reference = patient(Engine::Reference, case.dialect, STEPS);
    let runs =
        trial.require(Stage::Interpreter, || Ok(witnesses(&program, &reference, &case.inputs)))?;
    for Witness { run, .. } in &runs {
        trial.record(&run.input, run.behaviour.clone());
    }
    if let Some(peer) = trial.peer {
        return trial.stage(Stage::Peer, || peer.check(case, &runs));
    }

    let mut dice = Dice::new(case.choices);
    let one_pass = PassSet::NONE.with(dice.pick(Pass::ALL));
    let some_passes = Pass::ALL.iter().copied().filter(|_| dice.percent(60)).collect();
    // Both limits are exact on every engine.
    let limited = Config {
        max_steps: dice.percent(60).then(|| u64::from(dice.below(1 << 16) >> dice.below(12))),
        max_tape: dice.pick(&[4, 8, 28, 64, 4096, 4100, reference.max_tape]),
        ..reference
    };
    let limited_runs =
        trial.require(Stage::Interpreter, || Ok(witnesses(&program, &limited, &case.inputs)))?;

    for (stage, engine) in [(Stage::Vm, Engine::Vm), (Stage::Jit, Engine::Jit)] {
        trial.stage(stage, || {
            for passes in [PassSet::ALL, some_passes, one_pass] {
                check_engine(&program, &Config { engine, passes, ..reference }, &runs)?;
            }
            check_engine(&program, &Config { engine, ..limited }, &limited_runs)
        })?;
    }
    trial.stage(Stage::Minify, || golf::check_minify(case, &program, &runs))
}

fn witnesses(program: &Program, config: &Config, inputs: &[Vec<u8>]) -> Vec<Witness> {
    let mut runner = Runner::new(program, config);
    inputs.iter().map(|input| Witness::take(&mut runner, input)).collect()
}

fn check_engine(program: &Program, config: &Config, expected: &[Witness]) -> Result<(), Problem> {
    let check = |runner: &mut Runner| {
        expected.iter().try_for_each(|witness| check_run(program, config, runner, witness))
    };
    check(&mut Runner::new(program, config)).map_err(|mut problem| {
        // Native code is tried second, when the same passes have worked on the VM.
        if config.engine == Engine::Vm {
            problem.culprit = engines::culprit(program, config, check);
        }
        if config.passes != PassSet::ALL {
            let names: Vec<&str> = config.passes.iter().map(Pass::name).collect();
            problem.detail += &format!("\nwith only these passes: {}", names.join(" "));
        }
        if let Some(steps) = config.max_steps {
            problem.detail += &format!("\nwith --max-steps {steps}");
        }
        if config.max_tape != patient(config.engine, config.dialect, 0).max_tape {
            problem.detail += &format!("\nwith --max-tape {}", config.max_tape);
        }
        problem
    })
}

fn check_run(
    program: &Program,
    config: &Config,
    runner: &mut Runner,
    expected: &Witness,
) -> Result<(), Problem> {
    let Witness { run, tape } = expected;
    let actual = Witness::take(runner, &run.input);
    if run.behaviour.end == End::StepLimit && config.max_steps.is_none() {
        return check_unfinished(program, config.dialect, run, &actual.run.behaviour);
    }
    if actual.run.behaviour != run.behaviour {
        let symptom = if actual.run.behaviour.end == End::StepLimit {
            Symptom::Endless
        } else {
            Symptom::Differs
        };
        return Err(run.contrast(symptom, &actual.run.behaviour));
    }
    if run.behaviour.end == End::Finished && actual.tape != *tape {
        let detail = format!("expected tape: {tape:?}\nactual tape:   {:?}", actual.tape);
        return Err(run.problem(Symptom::Differs, detail));
    }
    Ok(())
}

/// Faster code may finish where the reference ran out of steps, but not where it never would.
pub fn check_unfinished(
    program: &Program,
    dialect: Dialect,
    run: &Run,
    actual: &Behaviour,
) -> Result<(), Problem> {
    run.expect(actual)?;
    if !actual.end.is_limit() && engines::goes_in_circles(program, dialect, &run.input, STEPS) {
        let detail = format!("expected: never ends\nactual:   {}", actual.describe(0));
        return Err(run.problem(Symptom::Differs, detail));
    }
    Ok(())
}
