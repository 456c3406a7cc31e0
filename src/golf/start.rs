//! The first answer: the program compiled and minified. The next are compiled for the task's
//! alphabet, and with the narrowest word that the bounds allow.

use tapesmith_passes::brainfuck::dialect::TapeShape;
use tapesmith_passes::brainfuck::{Command, Listing};
use tapesmith_passes::effort::Effort;
use tapesmith_passes::golf::minify::{self, minify};
use tapesmith_passes::golf::search::{Goal, Test};
use tapesmith_passes::span::Span;
use tapesmith_passes::{codegen, lang};

use super::checker::{Finding, QUICK, THOROUGH};
use super::specification::{SHORT_INPUT, Specification};
use super::{Answer, Assurance, Note, Observer};
use crate::behaviour::{End, quote};
use crate::equiv::{self, Comparand};
use crate::pipeline::{self, Assembly, Loaded};
use crate::{Error, Language, Options, Report, Word};

/// Compiled code that fails on a longer input than this is taken to have run out of tape.
const LONG_INPUT: usize = 1000;
/// The words that are tried in the place of a wider one, the cheapest first.
const NARROW_WORDS: [Word; 4] = [Word::U8, Word::I8, Word::U16, Word::I16];

pub struct Start {
    /// The first is made by exact steps, and any other is shorter.
    pub answers: Vec<Answer>,
    /// Whether the input's length is bounded and the tests reach every instruction of a source
    /// program. Compiled code that they never reach then serves only values that do not come up.
    pub is_source_covered: bool,
}

pub fn shortest(
    program: &Loaded,
    options: &Options,
    specification: &mut Specification,
    observer: &dyn Observer,
) -> Result<Start, Error> {
    let commands = match program {
        Loaded::Brainfuck(brainfuck) => brainfuck.program.commands().to_vec(),
        Loaded::Assembly(assembly) => assembly.compile(options, Effort::Fixed)?.listing.commands,
    };
    specification.make_tests(&commands, observer);
    let mut start = loop {
        match check(minified(commands.clone(), specification), specification) {
            Ok(start) => break start,
            // The program is run on a two-way tape unless one was asked for.
            Err(_) if matches!(program, Loaded::Brainfuck(_)) && can_widen_tape(specification) => {
                specification.dialect.tape = TapeShape::Both;
                observer.note(&Note::NeedsTwoWayTape);
            }
            Err(input)
                if input.len() > LONG_INPUT
                    && !specification.bounds.samples.contains(&input)
                    && specification.length_cap.is_none_or(|cap| input.len() <= cap) =>
            {
                let length = input.len() / 2;
                specification.length_cap = Some(length);
                specification.tests.retain(|test| test.input.len() <= length);
                observer.note(&Note::LengthLimited { length });
            }
            Err(input) => return Err(disagreement(program, &input)),
        }
    };
    observer.found(&start.answers[0]);
    let Loaded::Assembly(assembly) = program else { return Ok(start) };
    let has_facts =
        alphabet(specification) != codegen::Alphabet::ALL && commands.contains(&Command::Read);
    let for_alphabet = has_facts
        .then(|| {
            checked(shorter_within_bounds(assembly, options, &start, specification)?, specification)
        })
        .flatten();
    let narrower = with_narrower_word(assembly, options, &start, specification, observer);
    for answer in for_alphabet.into_iter().chain(narrower) {
        if start.answers.iter().all(|it| answer.commands.len() < it.commands.len()) {
            observer.found(&answer);
            start.answers.push(answer);
        }
    }
    Ok(start)
}

fn can_widen_tape(specification: &Specification) -> bool {
    (specification.dialect.tape, specification.program.dialect.tape)
        == (TapeShape::Right, TapeShape::Both)
}

/// Every byte that an input of the task can hold.
fn alphabet(specification: &Specification) -> codegen::Alphabet {
    let listed = specification.tests.iter().flat_map(|test| &test.input);
    let others =
        if specification.is_complete { &[] } else { specification.bounds.alphabet.bytes() };
    listed.chain(others).chain(specification.task.samples.iter().flatten()).copied().collect()
}

/// The program compiled with the alphabet as a fact, if that is shorter than the first answer.
fn shorter_within_bounds(
    assembly: &Assembly,
    options: &Options,
    start: &Start,
    specification: &Specification,
) -> Option<Vec<Command>> {
    let compiled = assembly.compile_for(options, alphabet(specification)).ok()?;
    let commands = minified(compiled.listing.commands, specification);
    (commands.len() < start.answers[0].commands.len()).then_some(commands)
}

fn checked(commands: Vec<Command>, specification: &Specification) -> Option<Answer> {
    match specification.check(&commands, QUICK).0 {
        Finding::Right(assurance) if assurance.is_proof() || !specification.task.prove => {
            Some(Answer { commands, assurance })
        }
        _ => None,
    }
}

fn minified(commands: Vec<Command>, specification: &Specification) -> Vec<Command> {
    let listing = Listing::from_commands(commands, Span::default());
    minify(&listing, &minify::Options::new(specification.dialect)).commands
}

/// Checks a program that was made by exact steps, and learns from it how far `equiv` can go. The
/// error is an input on which it is wrong.
fn check(commands: Vec<Command>, specification: &mut Specification) -> Result<Start, Vec<u8>> {
    let work = if specification.task.prove { THOROUGH } else { QUICK };
    let (finding, report) = loop {
        match specification.check(&commands, work) {
            (Finding::Undecided { test, .. }, _)
                if test.input.len() > SHORT_INPUT
                    && specification.length_cap.is_none_or(|cap| test.input.len() <= cap) =>
            {
                specification.length_cap = Some(test.input.len() / 2);
            }
            checked => break checked,
        }
    };
    let assurance = match finding {
        Finding::Right(assurance) => assurance,
        Finding::Wrong(test) => return Err(test.input),
        Finding::Undecided { agreed_bytes, .. } => Assurance::Unfinished { agreed_bytes },
    };
    let mut is_source_covered = false;
    if let Some(equiv::Report { corpus, coverage: [source, _], .. }) = report {
        specification.add_inputs(corpus);
        let longest = specification.tests.iter().map(|test| test.input.len()).max();
        is_source_covered = matches!(specification.program.subject, equiv::Subject::Source(_))
            && specification.task.max_length.is_some_and(|bound| Some(bound) <= longest)
            && source.reached == source.total;
    }
    Ok(Start { answers: vec![Answer { commands, assurance }], is_source_covered })
}

/// The program compiled with the narrowest word on which it does the same within the bounds.
fn with_narrower_word(
    assembly: &Assembly,
    options: &Options,
    start: &Start,
    specification: &Specification,
    observer: &dyn Observer,
) -> Option<Answer> {
    let language = match assembly.program.language() {
        lang::Language::SixRegister => Language::SixRegister,
        lang::Language::Micro => Language::Micro,
        _ => return None,
    };
    // Tests cannot show that a counter never overflows, unless they reach the longest input.
    let takes_tests =
        start.is_source_covered && !specification.task.prove && !specification.has_unfinished_runs;
    // The provers do not know naturals, so only running all inputs could show it for those.
    let can_be_proved = !assembly.program.is_natural()
        || specification.is_complete
        || specification.task.max_length.is_some();
    (takes_tests || can_be_proved).then_some(())?;
    let suffices = |finding| match finding {
        Finding::Right(assurance) if assurance.is_proof() || takes_tests => Some(assurance),
        _ => None,
    };
    let is_narrower =
        |word: &Word| assembly.program.is_natural() || word.width < assembly.program.word().width;
    let words =
        NARROW_WORDS.into_iter().filter(is_narrower).filter(|word| word.width >= options.cell);
    words.take_while(|_| !observer.should_stop()).find_map(|word| {
        let options = Options { word: Some(word), natural: false, ..options.clone() };
        let text = assembly.source.text().as_bytes().to_vec();
        let Ok(Loaded::Assembly(narrow)) = pipeline::parse("", text, language, &options) else {
            return None;
        };
        let narrow_program = Comparand::source(&narrow.program, specification.program.dialect);
        let passes = |test: &Test| {
            let run = equiv::run(narrow_program, &specification.bounds, &test.input);
            run.output == test.output && (run.end == End::Finished || test.goal != Goal::Halt)
        };
        // The quickest way to rule the word out goes first.
        let commands = shorter_within_bounds(&narrow, &options, start, specification)?;
        specification.tests.iter().all(passes).then_some(())?;
        if !specification.is_complete {
            suffices(specification.finding(&specification.compare(narrow_program, THOROUGH)))?;
        }
        checked(commands, specification)
    })
}

pub fn disagreement(program: &Loaded, input: &[u8]) -> Error {
    Error::Refused(Report::error(format_args!(
        "{}: its translation does not behave as it does on the input {}; \
         the dialect may be too small for it, or the bounds too wide",
        program.name(),
        quote(input)
    )))
}
