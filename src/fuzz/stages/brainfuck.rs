//! The stages that run brainfuck: the fold passes, the VM and native code.

use std::cell::OnceCell;

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::fold::{Pass, PassSet};
use tapesmith_passes::generate::Rng;
use tapesmith_vm::{Config, Engine, Runner, Snapshot};

use super::engines::{self, patient};
use super::{Failure, Problem, Run, Stage, Symptom, Trial, golf};
use crate::behaviour::{Behaviour, End, MAX_OUTPUT};
use crate::equiv::{self, Comparand};

pub const STEPS: u64 = 200_000;
/// Enough to count down a wide cell, which the reference interpreter has no time for.
const SIMPLE_PASSES: PassSet =
    PassSet::NONE.with(Pass::Runs).with(Pass::Offsets).with(Pass::Clear).with(Pass::Multiply);

/// A run that others are held to, with its final tape.
pub struct Witness {
    pub run: Run,
    /// `None` if the run was stopped at no exact place.
    tape: Option<Snapshot>,
    is_endless: OnceCell<bool>,
}

impl Witness {
    fn take(runner: &mut Runner, config: &Config, input: &[u8]) -> Self {
        let behaviour = Behaviour::of_brainfuck(runner, input, MAX_OUTPUT);
        let is_exact = behaviour.end != End::StepLimit || config.max_steps.is_some();
        let run = Run { input: input.to_vec(), behaviour };
        Self { run, tape: is_exact.then(|| runner.tape()), is_endless: OnceCell::new() }
    }

    /// Faster code may finish where this run ran out of steps, but not where it never would.
    pub fn check_unfinished(
        &self,
        program: &Code,
        dialect: Dialect,
        actual: &Behaviour,
    ) -> Result<(), Problem> {
        self.run.expect(actual)?;
        let never_ends = || {
            let options = equiv::Options { max_steps: Some(STEPS), ..equiv::Options::default() };
            let run = equiv::run(Comparand::brainfuck(program, dialect), &options, &self.run.input);
            matches!(run.end, End::Cycles { .. } | End::Endless)
        };
        if !actual.end.is_limit() && *self.is_endless.get_or_init(never_ends) {
            let detail = format!("expected: never ends\nactual:   {}", actual.describe(0));
            return Err(self.run.problem(Symptom::Differs, detail));
        }
        Ok(())
    }

    fn check(&self, program: &Code, config: &Config, runner: &mut Runner) -> Result<(), Problem> {
        let Self { run, tape, .. } = Self::take(runner, config, &self.run.input);
        let Some(expected_tape) = &self.tape else {
            return self.check_unfinished(program, config.dialect, &run.behaviour);
        };
        let Some(tape) = tape else { return self.run.expect(&run.behaviour) };
        if run.behaviour != self.run.behaviour {
            return Err(self.run.contrast(Symptom::Differs, &run.behaviour));
        }
        if tape != *expected_tape {
            let detail = format!("expected tape: {expected_tape:?}\nactual tape:   {tape:?}");
            return Err(self.run.problem(Symptom::Differs, detail));
        }
        Ok(())
    }
}

pub fn check(trial: &Trial) -> Result<(), Box<Failure>> {
    let case = trial.case;
    let program = trial.require(Stage::Parser, || {
        Code::parse(&case.bytes).map_err(|error| Problem::new(Symptom::Refuses, error.to_string()))
    })?;
    let witness = |stage, config: &Config, inputs: &[Vec<u8>]| {
        trial.require(stage, || {
            let mut runner = Runner::new(&program, config);
            Ok(inputs
                .iter()
                .map(|input| Witness::take(&mut runner, config, input))
                .collect::<Vec<_>>())
        })
    };
    let reference = patient(Engine::Reference, case.dialect, STEPS);
    let runs = witness(Stage::Interpreter, &reference, &case.inputs)?;
    for Witness { run, .. } in &runs {
        trial.record(&run.input, run.behaviour.clone());
    }

    let mut rng = Rng::new(case.choices);
    let one_pass = PassSet::NONE.with(rng.pick(Pass::ALL));
    let some_passes = Pass::ALL.iter().copied().filter(|_| rng.percent(70)).collect();
    // Both limits are exact on every engine.
    let limited = Config {
        max_steps: rng.percent(60).then(|| u64::from(rng.below(1 << 16) >> rng.below(12))),
        max_tape: rng.pick(&[4, 8, 28, 64, 4096, 4100, reference.max_tape]),
        ..reference
    };
    let limited_runs = witness(Stage::Interpreter, &limited, &case.inputs)?;
    // Where the reference gave up, the bolder passes are held to the simple ones.
    let unfinished = runs.iter().filter(|witness| witness.tape.is_none());
    let long_inputs: Vec<_> = unfinished.map(|witness| witness.run.input.clone()).collect();
    let simple = Config {
        engine: Engine::Vm,
        passes: SIMPLE_PASSES,
        max_rounds: Some(STEPS / 4),
        ..reference
    };
    let long_runs = witness(Stage::Vm, &simple, &long_inputs)?;

    for (stage, engine) in [(Stage::Vm, Engine::Vm), (Stage::Jit, engines::native())] {
        trial.stage(stage, || {
            let config = Config { engine, ..reference };
            check_engine(&program, &config, &runs.iter().collect::<Vec<_>>())?;
            check_engine(&program, &config, &exact(&long_runs))?;
            for passes in [some_passes, one_pass] {
                check_engine(&program, &Config { passes, ..config }, &exact(&runs))?;
            }
            check_engine(&program, &Config { engine, ..limited }, &exact(&limited_runs))
        })?;
    }
    // This engine starts in an interpreter and optimises loops one by one.
    let auto = Config { engine: Engine::Auto, ..reference };
    trial.stage(Stage::Auto, || check_engine(&program, &auto, &exact(&runs)))?;
    if let Some(compiler) = trial.c_compiler {
        let runs = runs.iter().map(|witness| &witness.run);
        trial.stage(Stage::C, || super::c::check(compiler, &program, case.dialect, runs))?;
    }
    trial.stage(Stage::Minify, || golf::check_minify(case, &program, &runs))
}

fn exact(witnesses: &[Witness]) -> Vec<&Witness> {
    witnesses.iter().filter(|witness| witness.tape.is_some()).collect()
}

/// The limit on loop rounds keeps an engine from using its fastest loops, so the runs that end
/// under it are repeated without it.
fn check_engine(program: &Code, config: &Config, expected: &[&Witness]) -> Result<(), Problem> {
    check_config(program, config, expected)?;
    let ending: Vec<_> = expected.iter().copied().filter(|run| run.tape.is_some()).collect();
    check_config(program, &Config { max_rounds: None, ..*config }, &ending)
}

fn check_config(program: &Code, config: &Config, expected: &[&Witness]) -> Result<(), Problem> {
    if expected.is_empty() {
        return Ok(());
    }
    let check = |runner: &mut Runner| {
        expected.iter().try_for_each(|reference| reference.check(program, config, runner))
    };
    check(&mut Runner::new(program, config)).map_err(|mut problem| {
        // The other engines are tried later, when the same passes have worked on the VM.
        if config.engine == Engine::Vm {
            problem.culprit = engines::culprit(program, config, check);
        }
        if config.max_rounds.is_none() {
            problem.detail += "\nonly without a limit on loop rounds";
        }
        if config.passes != PassSet::ALL {
            let names: Vec<&str> = config.passes.iter().map(Pass::name).collect();
            problem.detail += &format!("\nwith only these passes: {}", names.join(" "));
        }
        if let Some(steps) = config.max_steps {
            problem.detail += &format!("\nwith --max-steps {steps}");
        }
        if config.max_tape != engines::MAX_TAPE {
            problem.detail += &format!("\nwith --max-tape {}", config.max_tape);
        }
        problem
    })
}
