//! The stages of the golf tools.

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::TapeShape;
use tapesmith_passes::brainfuck::{Listing, to_text};
use tapesmith_passes::generate::{Case, Rng};
use tapesmith_passes::golf::{minify, text};
use tapesmith_passes::span::Span;
use tapesmith_vm::{Engine, Runner};

use super::brainfuck::{STEPS, Witness};
use super::engines::{self, matched, patient};
use super::{Problem, Run, Symptom};
use crate::behaviour::{Behaviour, End};

/// Shorter code may be slower: a constant may come from a loop that wraps.
const AMPLE_STEPS: u64 = 400 * STEPS;

/// How many characters of a stage's result a report shows.
const SHOWN_RESULT: usize = 2000;

pub fn check_minify(case: &Case, program: &Code, runs: &[Witness]) -> Result<(), Problem> {
    // Reprinting searches for far longer than all else takes.
    let reprint = Rng::new(case.choices).below(300) == 0;
    let options = minify::Options { reprint, ..minify::Options::new(case.dialect) };
    let original = Listing::from_commands(program.commands().to_vec(), Span::default());
    let short = minify::minify(&original, &options);
    let check = || {
        let minified = matched(short.commands.clone())?;
        for witness in runs {
            let run = &witness.run;
            let unfinished = run.behaviour.end.is_limit();
            let config = patient(
                Engine::Reference,
                case.dialect,
                if unfinished { STEPS } else { AMPLE_STEPS },
            );
            let actual = Behaviour::of_brainfuck(
                &mut Runner::new(&minified, &config),
                &run.input,
                run.max_output(),
            );
            if unfinished {
                witness.check_unfinished(program, case.dialect, &actual)?;
            } else {
                run.expect(&actual)?;
            }
        }
        promise(short.len() <= original.len(), "the result is longer")?;
        promise(short.origins.len() == short.len(), "not every command has an origin")?;
        promise(
            minify::minify(&short, &options).commands == short.commands,
            "minifying again changes it",
        )
    };
    check().map_err(|problem| showing(problem, &to_text(&short.commands)))
}

pub fn check_text(case: &Case) -> Result<(), Problem> {
    let mut rng = Rng::new(case.choices);
    let work = if rng.percent(2) { text::Work::Moderate } else { text::Work::Quick };
    let options = text::Options { work, tidy: rng.percent(30), ..text::Options::new(case.dialect) };
    let printed = text::print(&case.bytes, &options);
    let check = || {
        let program = matched(printed.commands.clone())?;
        let behaviour = Behaviour { output: case.bytes.clone(), end: End::Finished };
        let run = Run { input: Vec::new(), behaviour };
        let mut runner = Runner::new(&program, &patient(Engine::Vm, case.dialect, AMPLE_STEPS));
        run.expect(&Behaviour::of_brainfuck(&mut runner, &[], run.max_output()))?;
        engines::watch(&program, case.dialect, &run, STEPS)?;

        // The compiler carries on from the tape that the generator says it leaves.
        let tape = runner.tape();
        let on_tape = |position: isize| match case.dialect.tape {
            TapeShape::Wrap(cells) => (position as i64).rem_euclid(cells.get().into()),
            TapeShape::Right | TapeShape::Both => position as i64,
        };
        let cells = (printed.lowest..=printed.highest).map(|position| tape.cell(on_tape(position)));
        let as_said =
            cells.eq(printed.cells.iter().copied()) && tape.pointer == on_tape(printed.pointer);
        promise(as_said, "the tape is not left as the generator says")?;
        promise(!options.tidy || tape.cells.is_empty(), "a tidy program leaves cells set")
    };
    check().map_err(|problem| showing(problem, &to_text(&printed.commands)))
}

fn promise(kept: bool, otherwise: &str) -> Result<(), Problem> {
    if kept { Ok(()) } else { Err(Problem::new(Symptom::BreaksPromise, otherwise)) }
}

pub fn showing(problem: Problem, result: &str) -> Problem {
    let shown: String = result.chars().take(SHOWN_RESULT).collect();
    let dots = if shown.len() < result.len() { "..." } else { "" };
    Problem { detail: format!("{}\nresult:   {shown}{dots}", problem.detail), ..problem }
}
