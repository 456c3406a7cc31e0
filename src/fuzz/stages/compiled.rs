//! The stage from micro assembly to brainfuck.

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::{Dialect, TapeShape, Width};
use tapesmith_passes::codegen::{self, Level};
use tapesmith_passes::generate::Rng;
use tapesmith_passes::micro;
use tapesmith_vm::{Config, Engine, Runner};

use super::engines::{self, patient};
use super::{Problem, Run, Symptom, Trial};
use crate::behaviour::{Agreement, Behaviour, End};

/// Compiled code walks to an address, so runs that go further than this are left out.
const FARTHEST_ADDRESS: u64 = 1 << 16;
/// No layout spends more cells than this on a word of memory, or on a variable.
const CELLS_PER_WORD: u64 = 24;
/// The loop rounds that nearly every run ends within, and the most that any is given.
const USUAL_ROUNDS: u64 = 2_000_000;
const MOST_ROUNDS: u64 = 400_000_000;
/// How far the reference interpreter follows compiled code, always and to settle the blame.
const WATCHED_STEPS: u64 = 50_000;
const BLAMING_STEPS: u64 = 30_000_000;
/// The full search for short code is slow, so it is kept to a few programs below this size.
const THOROUGH_INSTRUCTIONS: usize = 600;

/// What a run of the lowered program takes.
#[derive(Clone, Copy, Default)]
pub struct Footprint {
    pub steps: u64,
    /// The highest address used, of those that a pointer can reach.
    pub farthest: u64,
    /// The most values on the stack.
    pub depth: u64,
    /// Whether the program has pointers or a stack. Without them an address is only a name.
    pub walks: bool,
    /// Whether some natural number was wider than any word.
    pub has_long_numbers: bool,
}

impl Footprint {
    pub fn fits(&self, tape: TapeShape) -> bool {
        let words = self.farthest + self.depth;
        match tape {
            _ if !self.walks => true,
            _ if self.farthest > FARTHEST_ADDRESS => false,
            TapeShape::Wrap(cells) => (words + 64) * CELLS_PER_WORD < cells.get().into(),
            TapeShape::Right | TapeShape::Both => true,
        }
    }

    /// Vastly more loop rounds than the compiled run should need.
    fn ample_rounds(&self, cell: Width) -> u64 {
        // An operation may count through all the values of a cell, once or twice over.
        let per_step = 100 * cell.modulus().min(1 << 20) + 2_000 * (self.farthest + self.depth);
        10 * USUAL_ROUNDS + self.steps * per_step
    }
}

pub struct Job {
    pub run: Run,
    pub footprint: Footprint,
}

pub fn check(
    trial: &Trial,
    lowered: &micro::MicroProgram,
    optimise: bool,
    jobs: &[Job],
) -> Result<(), Problem> {
    let dialect = trial.case.dialect;
    trial.count(|tally| &mut tally.compilations);
    let options = choose_options(lowered, dialect, optimise, trial.case.choices);
    let program = match codegen::compile(lowered, &options) {
        Ok(compiled) => engines::matched(compiled.listing.commands)?,
        Err(codegen::Error::TapeTooSmall { .. }) => return Ok(()),
        Err(error) => return Err(Problem::new(Symptom::Refuses, error.to_string())),
    };
    run_all(trial, &program, jobs).map_err(|mut problem| {
        if options.level == Level::Quick {
            let how =
                if options.seed.is_some() { "idioms picked at random" } else { "a short search" };
            problem.detail += &format!("\ncompiled with {how}, so `run` may not show it");
        }
        problem
    })
}

fn run_all(trial: &Trial, program: &Code, jobs: &[Job]) -> Result<(), Problem> {
    let dialect = trial.case.dialect;
    let mut vm = runner(program, dialect);
    let mut jit = Runner::new(program, &patient(engines::native(), dialect, USUAL_ROUNDS));
    // Without a limit on loop rounds an engine uses its fastest loops, as it does for users.
    let unlimited = |engine| Config { max_rounds: None, ..patient(engine, dialect, 0) };
    let mut unlimited =
        [Engine::Vm, engines::native()].map(|engine| Runner::new(program, &unlimited(engine)));
    for (index, job @ Job { run, footprint }) in jobs.iter().enumerate() {
        if !footprint.fits(dialect.tape) {
            trial.count(|tally| &mut tally.undecided);
            continue;
        }
        if run.behaviour.end.is_limit() {
            // Nothing is known of the rest of the run, so only its first output is checked.
            engines::watch(program, dialect, run, WATCHED_STEPS)?;
            continue;
        }
        let Some(actual) = self::run(trial, program, &mut vm, job) else { continue };
        run.expect(&actual).map_err(|problem| blame(problem, program, dialect, run))?;

        let native = Behaviour::of_brainfuck(&mut jit, &run.input, run.max_output());
        if run.behaviour.compare(&native) == Agreement::Different {
            let culprit = Some("jit, on compiled code".to_owned());
            return Err(Problem { culprit, ..run.contrast(Symptom::Differs, &native) });
        }
        if actual.end == End::Finished && native.end == End::Finished {
            let fast = &mut unlimited[index % 2];
            let fast = Behaviour::of_brainfuck(fast, &run.input, run.max_output());
            let culprit = Some("an engine without limits, on compiled code".to_owned());
            run.expect(&fast).map_err(|problem| Problem { culprit, ..problem })?;
        }
        if run.behaviour.end != End::Fault && index % 3 == 0 {
            engines::watch(program, dialect, run, WATCHED_STEPS)?;
        }
    }
    Ok(())
}

pub fn runner(program: &Code, dialect: Dialect) -> Runner<'_> {
    Runner::new(program, &patient(Engine::Vm, dialect, USUAL_ROUNDS))
}

/// Runs compiled code on its [`runner`], and again with ample time if that is not enough. `None` if
/// ample time would be too long to wait.
pub fn run(trial: &Trial, program: &Code, vm: &mut Runner, job: &Job) -> Option<Behaviour> {
    let (Job { run, footprint }, dialect) = (job, trial.case.dialect);
    let actual = Behaviour::of_brainfuck(vm, &run.input, run.max_output());
    if run.behaviour.compare(&actual) != Agreement::Unknown {
        return Some(actual);
    }
    let rounds = footprint.ample_rounds(dialect.cell);
    if rounds > MOST_ROUNDS {
        trial.count(|tally| &mut tally.undecided);
        return None;
    }
    let mut runner = Runner::new(program, &patient(Engine::Vm, dialect, rounds));
    Some(Behaviour::of_brainfuck(&mut runner, &run.input, run.max_output()))
}

fn choose_options(
    lowered: &micro::MicroProgram,
    dialect: Dialect,
    optimise: bool,
    choices: u64,
) -> codegen::Options<'static> {
    let mut rng = Rng::new(choices);
    let thorough = lowered.instructions.len() < THOROUGH_INSTRUCTIONS && rng.percent(3);
    let level = match (optimise, thorough) {
        (false, _) => Level::Plain,
        (true, false) => Level::Quick,
        (true, true) => Level::Shortest,
    };
    let seed = (!thorough && rng.percent(60)).then_some(choices);
    codegen::Options { seed, ..codegen::Options::new(dialect, level) }
}

/// Blames the VM instead of the compiler if the reference interpreter runs the same code right.
fn blame(problem: Problem, program: &Code, dialect: Dialect, run: &Run) -> Problem {
    let config = Config {
        max_steps: Some(BLAMING_STEPS),
        ..patient(Engine::Reference, dialect, BLAMING_STEPS)
    };
    let plainly =
        Behaviour::of_brainfuck(&mut Runner::new(program, &config), &run.input, run.max_output());
    if run.behaviour.compare(&plainly) != Agreement::Same {
        return problem;
    }
    let vm = patient(Engine::Vm, dialect, BLAMING_STEPS);
    let culprit = engines::culprit(program, &vm, |runner| {
        run.expect(&Behaviour::of_brainfuck(runner, &run.input, run.max_output()))
    });
    Problem {
        culprit: Some(format!("{}, on compiled code", culprit.as_deref().unwrap_or("vm"))),
        ..problem
    }
}
