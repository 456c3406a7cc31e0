//! The stage of `golf`: on a random program and random small bounds, every answer must behave as
//! the program does on every input within the bounds. All of those are run on the reference
//! interpreters.

use std::sync::atomic::{AtomicU32, Ordering};

use tapesmith_passes::brainfuck::to_text;
use tapesmith_passes::generate::{Case, Constraints, Form, Rng};
use tapesmith_passes::lang;
use tapesmith_vm::{Engine, Runner};

use super::engines::{matched, patient};
use super::golf::showing;
use super::{Problem, Run, Symptom};
use crate::behaviour::{Behaviour, End};
use crate::golf::{self, Answer, Observer, Task};
use crate::pipeline::{self, Loaded};
use crate::{Language, Options};

/// A search takes as long as thousands of other cases. So it is tried only on cases drawn for it,
/// which are told by their `choices` being a multiple of this.
const MARK: u64 = 1 << 40;
/// The bounds, which give at most 341 inputs.
const MAX_LETTERS: u32 = 4;
const MAX_LENGTH: u32 = 4;
/// A case with a longer run, or a longer source, is left out.
const STEPS: u64 = 5_000;
const MAX_SOURCE_BYTES: usize = 600;
/// Shorter code may be far slower.
const AMPLE_STEPS: u64 = 1_000_000_000;
/// How many times the search may ask whether to stop: a round or two.
const POLLS: u32 = 40;

/// A case that this stage [`takes`].
pub fn draw(rng: &mut Rng, constraints: &Constraints) -> Case {
    let language = lang::Language::SixRegister;
    let case = match constraints.allow(language) && rng.percent(25) {
        true => Case::source_of_size(rng, constraints, language, 2),
        false => Case::brainfuck(rng, constraints),
    };
    Case { choices: case.choices - case.choices % MARK, ..case }
}

pub fn takes(case: &Case) -> bool {
    case.choices > 0 && case.choices.is_multiple_of(MARK) && !case.damaged
}

pub fn check(case: &Case) -> Result<(), Problem> {
    let Some((program, options)) = load(case) else { return Ok(()) };
    let mut rng = Rng::new(case.choices);
    let given = case.inputs.concat();
    let mut letter =
        |_| if given.is_empty() || rng.percent(30) { rng.byte() } else { rng.pick(&given) };
    let letters: Vec<u8> = (0..MAX_LETTERS).map(&mut letter).collect();
    let letters = &letters[..rng.within(1..=MAX_LETTERS) as usize];
    let max_length = rng.within(0..=MAX_LENGTH) as usize;

    let mut inputs = vec![Vec::new()];
    let mut next = 0;
    while let Some(input) = inputs.get(next).filter(|input| input.len() < max_length).cloned() {
        inputs.extend(letters.iter().map(|&letter| [&input[..], &[letter]].concat()));
        next += 1;
    }
    let run = |input: Vec<u8>| {
        let behaviour = behaviour_of(&program, case, &input);
        (!behaviour.end.is_limit()).then_some(Run { input, behaviour })
    };
    let Some(runs) = inputs.into_iter().map(run).collect::<Option<Vec<_>>>() else { return Ok(()) };

    let task = Task {
        alphabet: Some(letters.iter().copied().collect()),
        max_length: Some(max_length),
        prove: rng.percent(20),
        seed: case.choices,
        ..Task::default()
    };
    // A refusal is no wrong answer: the program may not fit the dialect.
    let Ok(answer) = golf::golf(&program, &options, &task, &Polls(AtomicU32::new(0))) else {
        return Ok(());
    };
    let check = || {
        let code = matched(answer.commands.clone())?;
        let mut runner = Runner::new(&code, &patient(Engine::Reference, case.dialect, AMPLE_STEPS));
        let mut brief = Runner::new(&code, &patient(Engine::Reference, case.dialect, 100 * STEPS));
        runs.iter().try_for_each(|run| {
            let runner = if run.behaviour.end == End::Fault { &mut brief } else { &mut runner };
            let actual = Behaviour::of_brainfuck(runner, &run.input, run.max_output());
            if run.behaviour.end == End::Fault
                && actual.end.is_limit()
                && run.behaviour.output.starts_with(&actual.output)
            {
                return Ok(());
            }
            run.expect(&actual)
        })?;
        match &program {
            Loaded::Brainfuck(original)
                if answer.commands.len() > original.program.commands().len() =>
            {
                Err(Problem::new(Symptom::BreaksPromise, "the result is longer"))
            }
            _ => Ok(()),
        }
    };
    let bounds = format!("with the bytes {letters:?} and at most {max_length} of them");
    check().map_err(|problem| showing(problem, &format!("{}, {bounds}", to_text(&answer.commands))))
}

fn load(case: &Case) -> Option<(Loaded, Options)> {
    let (cell, eof, tape) = (case.dialect.cell, Some(case.dialect.eof), Some(case.dialect.tape));
    let mut options = Options { cell, eof, tape, ..Options::default() };
    let language = match &case.form {
        Form::Brainfuck => Language::Brainfuck,
        Form::Source(reading)
            if reading.language == lang::Language::SixRegister
                && case.bytes.len() <= MAX_SOURCE_BYTES =>
        {
            (options.word, options.literal) = (Some(reading.word), reading.literal);
            Language::SixRegister
        }
        _ => return None,
    };
    Some((pipeline::parse("case", case.bytes.clone(), language, &options).ok()?, options))
}

/// What the program does. From a fault on, anything goes.
fn behaviour_of(program: &Loaded, case: &Case, input: &[u8]) -> Behaviour {
    let run = match program {
        Loaded::Assembly(it) => Behaviour::of_source(&it.program, case.dialect, input, STEPS),
        Loaded::Brainfuck(it) => {
            let mut runner =
                Runner::new(&it.program, &patient(Engine::Reference, case.dialect, STEPS));
            Behaviour::of_brainfuck(&mut runner, input, STEPS as usize)
        }
    };
    Behaviour { end: if run.end == End::LeftOfTape { End::Fault } else { run.end }, ..run }
}

struct Polls(AtomicU32);

impl Observer for Polls {
    fn should_stop(&self) -> bool {
        self.0.fetch_add(1, Ordering::Relaxed) >= POLLS
    }

    fn found(&self, _: &Answer) {}
}
