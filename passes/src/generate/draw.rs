//! Drawing a whole case: a dialect, a program for it, and inputs that suit the program.

use std::num::NonZeroU32;

use super::{Case, Form, Reading, Rng, brainfuck, bytes, source};
use crate::brainfuck::commands;
use crate::brainfuck::dialect::{Dialect, Eof, TapeShape, Width};
use crate::brainfuck::machine::{Machine, Stop};

use crate::lang::{Language, Word};

/// Most generated brainfuck ends within this many steps on each of its inputs.
const BRAINFUCK_STEPS: u64 = 40_000;
/// A circular tape with room for the memory and the stack of any generated source program.
const LONG_CIRCLE: NonZeroU32 = NonZeroU32::new(30_000).unwrap();

/// A program on naturals takes several times as long to test, so they are few and short.
const NATURAL_PERCENT: u32 = 6;
const MOST_NATURAL_STATEMENTS: u32 = 7;

/// What all cases have in common. Whatever is not fixed here varies.
#[derive(Clone, Copy, Debug, Default)]
pub struct Constraints {
    pub word: Option<Word>,
    /// Keeps to six-register programs whose word is `nat`.
    pub natural: bool,
    /// Keeps source programs to their language's own specification.
    pub no_additions: bool,
    /// Keeps to programs that need no flags: the usual word, no `--literal` and no `--meta`.
    pub plain: bool,
    pub cell: Option<Width>,
    pub eof: Option<Eof>,
    pub tape: Option<TapeShape>,
}

impl Constraints {
    pub fn of_dialect(Dialect { cell, eof, tape }: Dialect) -> Self {
        Self { cell: Some(cell), eof: Some(eof), tape: Some(tape), ..Self::default() }
    }

    /// Whether the language has the word that is asked for, and one as wide as the cell.
    pub fn allow(&self, language: Language) -> bool {
        !self.words(language).is_empty() && (!self.natural || language == Language::SixRegister)
    }

    /// With weights: the widest words take longest to test.
    fn words(&self, language: Language) -> Vec<(u32, Word)> {
        let usual = self.plain.then(|| Reading::plain(language).word);
        let fits = |word: &Word| {
            self.word.or(usual).is_none_or(|fixed| fixed == *word)
                && self.cell.is_none_or(|cell| cell <= word.width)
        };
        let weight = |word: Word| if word.width == Width::W32 { 1 } else { 3 };
        language.words().iter().copied().filter(fits).map(|word| (weight(word), word)).collect()
    }

    /// Half of the circular tapes have one of the lengths in `small_circles`.
    fn dialect(&self, rng: &mut Rng, widest: Width, small_circles: &[u32]) -> Dialect {
        let circle = if rng.percent(50) { 65536 } else { rng.pick(small_circles) };
        let circle = NonZeroU32::new(circle).map_or(TapeShape::Both, TapeShape::Wrap);
        let cell = rng.weighted(&[(7, Width::W8), (2, Width::W16), (1, Width::W32)]).min(widest);
        let eof = rng.weighted(&[(2, Eof::Zero), (1, Eof::Unchanged), (1, Eof::MinusOne)]);
        let tape = rng.weighted(&[(5, TapeShape::Right), (3, TapeShape::Both), (2, circle)]);
        Dialect {
            cell: self.cell.unwrap_or(cell),
            eof: self.eof.unwrap_or(eof),
            tape: self.tape.unwrap_or(tape),
        }
    }
}

impl Case {
    /// Brainfuck with three inputs. About one program in eight may run for long or for ever.
    pub fn brainfuck(rng: &mut Rng, constraints: &Constraints) -> Self {
        let dialect = constraints.dialect(rng, Width::W32, &[1, 2, 7, 12, 16, 33, 256, 300]);
        // A wide cell of all ones takes too long to count down, so its input seldom ends.
        let avoids_eof = dialect.eof == Eof::MinusOne && dialect.cell != Width::W8;
        let lengths = if avoids_eof { [6, 30, 60] } else { [rng.below(3), 5, 12] };
        let inputs: Vec<_> = lengths.map(|length| bytes::input(rng, &[], length)).into();
        // Left to chance, most long programs would never get to their later parts.
        let (must_end, may_fault) = (rng.percent(88), rng.percent(50));
        let ends = |code: &str| {
            inputs.iter().all(|input| match run(code, dialect, input) {
                Stop::Fault => may_fault,
                stop => stop == Stop::End,
            })
        };
        let program = brainfuck::program(rng, dialect, |code| !must_end || ends(code));
        Self::new(Form::Brainfuck, program.into(), dialect, inputs, rng)
    }

    /// A source program of any size with ten inputs. The constraints must
    /// [allow](Constraints::allow) the language.
    pub fn source(rng: &mut Rng, constraints: &Constraints, language: Language) -> Self {
        let sizes = [(40, 0), (30, 1), (70, 3), (60, 7), (23, 14), (6, 28), (1, 90)];
        let statements = rng.weighted(&sizes);
        Self::source_of_size(rng, constraints, language, statements)
    }

    /// A source program of about so many statements; 0 asks for arithmetic alone.
    pub fn source_of_size(
        rng: &mut Rng,
        constraints: &Constraints,
        language: Language,
        statements: u32,
    ) -> Self {
        let additions = !constraints.no_additions;
        let is_free = language == Language::SixRegister
            && additions
            && constraints.word.is_none()
            && !constraints.plain;
        let natural = constraints.natural
            || (is_free && statements <= MOST_NATURAL_STATEMENTS && rng.percent(NATURAL_PERCENT));
        let word = if natural { Word::U32 } else { rng.weighted(&constraints.words(language)) };
        let mut dialect = constraints.dialect(rng, word.width, &[24, 100, 30000]);
        let has_literal = !matches!(language, Language::Micro | Language::Ama);
        let literal = has_literal && !constraints.plain && rng.percent(20);
        let has_meta = language == Language::Ama && !constraints.plain;
        let meta = if has_meta { rng.pick(&["", "", "a", "meta"]) } else { "" };
        let reading = Reading { language, word, natural, literal, meta: meta.into() };
        let program = source::program(rng, &reading, dialect.eof, statements, additions);
        if program.needs_long_tape
            && constraints.tape.is_none()
            && let TapeShape::Wrap(cells) = &mut dialect.tape
        {
            *cells = LONG_CIRCLE.max(*cells);
        }
        // MCPC halts at the end of its input, so it needs more to reach its last instruction.
        let lengths = if language == Language::Mcpc {
            [2, 8, 12, 12, 16, 16, 24, 24, 30, 30]
        } else {
            [0, 2, 4, 6, 6, 8, 8, 12, 14, 20]
        };
        let mut likely = program.constants;
        if program.text.contains("SCAN") {
            likely.extend(b"01599 ".repeat(1 + likely.len() / 4).into_iter().map(u32::from));
        }
        let inputs = lengths.map(|length| bytes::input(rng, &likely, length)).into();
        let text = if additions { program.text } else { source::standard(language, &program.text) };
        Self::new(Form::Source(reading), text.into(), dialect, inputs, rng)
    }

    /// A text to print, with one empty input.
    pub fn text(rng: &mut Rng, constraints: &Constraints) -> Self {
        let dialect = constraints.dialect(rng, Width::W32, &[1, 2, 3, 9, 40]);
        Self::new(Form::Text, bytes::text(rng), dialect, vec![Vec::new()], rng)
    }

    fn new(
        form: Form,
        bytes: Vec<u8>,
        dialect: Dialect,
        inputs: Vec<Vec<u8>>,
        rng: &mut Rng,
    ) -> Self {
        Self { form, bytes, damaged: false, dialect, inputs, choices: rng.seed() }
    }
}

fn run(code: &str, dialect: Dialect, input: &[u8]) -> Stop {
    Machine::new(&commands(code.as_bytes()), dialect).run_on(input, BRAINFUCK_STEPS)
}
