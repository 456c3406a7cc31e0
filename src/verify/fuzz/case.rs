//! One thing to test, and how to draw one at random.

use std::num::NonZeroU32;

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::{Dialect, Eof, TapeShape, Width};
use tapesmith_passes::lang::{self, Language, Word, xap};
use tapesmith_vm::io::Memory;
use tapesmith_vm::{Config, Ending, Engine, reference};

use crate::syntax::{self, Source};
use crate::verify::generate::{self, Dice, bytes};

/// Most generated brainfuck is kept within this many steps.
const VETTING_STEPS: u64 = 40_000;
const LONG_CIRCLE: NonZeroU32 = NonZeroU32::new(30_000).unwrap();

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    pub form: Form,
    /// A program, or the text to print.
    pub bytes: Vec<u8>,
    /// A damaged file may be refused, and need only be read without a panic.
    pub damaged: bool,
    pub dialect: Dialect,
    pub inputs: Vec<Vec<u8>>,
    /// The seed of the choices that the stages make: idioms, passes and limits.
    pub choices: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    Source(Reading),
    Xap,
    Brainfuck,
    Text,
}

/// How to parse a source program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    pub language: Language,
    pub word: Word,
    pub literal: bool,
    pub meta: Vec<u8>,
}

impl Reading {
    pub fn plain(language: Language) -> Self {
        Self { language, word: language.words()[0], literal: false, meta: Vec::new() }
    }

    /// The error is the diagnostics, rendered.
    pub fn parse(&self, bytes: &[u8]) -> Result<lang::SourceProgram, String> {
        let source = Source::decode(format!("case.{}", self.language.extension()), bytes);
        let options = syntax::Options {
            word: Some(self.word),
            literal: self.literal,
            meta: self.meta.clone(),
        };
        match syntax::parse(self.language, &source, &options) {
            Ok(parsed) => {
                source.render_plain(&parsed.warnings);
                Ok(parsed.program)
            }
            Err(errors) => Err(source.render_plain(&errors)),
        }
    }
}

/// A kind of case that a campaign can be kept to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Source(Language),
    Brainfuck,
    Text,
    Parsers,
}

impl Subject {
    pub const ALL: [Self; 8] = [
        Self::Source(Language::SixRegister),
        Self::Source(Language::Micro),
        Self::Source(Language::Masfix),
        Self::Source(Language::Ama),
        Self::Source(Language::Mcpc),
        Self::Brainfuck,
        Self::Text,
        Self::Parsers,
    ];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Source(Language::SixRegister) => "six-register",
            Self::Source(Language::Micro) => "micro",
            Self::Source(Language::Masfix) => "masfix",
            Self::Source(Language::Ama) => "ama",
            Self::Source(Language::Mcpc) => "mcpc",
            Self::Brainfuck => "brainfuck",
            Self::Text => "text",
            Self::Parsers => "parsers",
        }
    }

    /// The cheap subjects come up more often, so that each gets a fair part of the time.
    const fn weight(self) -> u32 {
        match self {
            Self::Source(Language::SixRegister) => 18,
            Self::Source(Language::Micro) => 5,
            Self::Source(Language::Ama) => 6,
            Self::Source(Language::Masfix | Language::Mcpc) => 10,
            Self::Brainfuck => 38,
            Self::Text => 1,
            Self::Parsers => 12,
        }
    }
}

/// What cases are drawn from. Whatever is not fixed here varies.
#[derive(Clone, Debug, Default)]
pub struct Menu {
    pub subjects: Vec<Subject>,
    pub word: Option<Word>,
    pub cell: Option<Width>,
    pub eof: Option<Eof>,
    pub tape: Option<TapeShape>,
}

impl Menu {
    /// Whether any case of this subject has the word and the cell that are asked for.
    pub fn offers(&self, subject: Subject) -> bool {
        !matches!(subject, Subject::Source(language) if self.words(language).is_empty())
    }

    fn words(&self, language: Language) -> Vec<(u32, Word)> {
        let fits = |word: &Word| {
            self.word.is_none_or(|fixed| fixed == *word)
                && self.cell.is_none_or(|cell| cell <= word.width)
        };
        let weight = |word: Word| if word.width == Width::W32 { 1 } else { 3 };
        language.words().iter().copied().filter(fits).map(|word| (weight(word), word)).collect()
    }

    /// Every subject of the menu must be one that it [offers](Self::offers).
    pub fn draw(&self, dice: &mut Dice) -> (Subject, Case) {
        let subjects: Vec<_> =
            self.subjects.iter().map(|&subject| (subject.weight(), subject)).collect();
        let subject = dice.weighted(&subjects);
        let case = match subject {
            Subject::Source(language) => {
                let scale = dice.weighted(&[
                    (40, 0),
                    (30, 1),
                    (70, 3),
                    (60, 7),
                    (23, 14),
                    (6, 28),
                    (1, 90),
                ]);
                self.source(dice, language, scale)
            }
            Subject::Brainfuck => self.brainfuck(dice),
            Subject::Text => {
                let dialect = self.dialect(dice, Width::W32, &[1, 2, 3, 9, 40]);
                Case::new(Form::Text, bytes::text(dice), dialect, vec![Vec::new()], dice)
            }
            Subject::Parsers => Self::damaged(dice),
        };
        (subject, case)
    }

    fn dialect(&self, dice: &mut Dice, widest: Width, small_circles: &[u32]) -> Dialect {
        let circle = if dice.percent(50) { 65536 } else { dice.pick(small_circles) };
        let circle = NonZeroU32::new(circle).map_or(TapeShape::Both, TapeShape::Wrap);
        let cell = dice.weighted(&[(7, Width::W8), (2, Width::W16), (1, Width::W32)]).min(widest);
        let eof = dice.weighted(&[(2, Eof::Zero), (1, Eof::Unchanged), (1, Eof::MinusOne)]);
        let tape = dice.weighted(&[(5, TapeShape::Right), (3, TapeShape::Both), (2, circle)]);
        Dialect {
            cell: self.cell.unwrap_or(cell),
            eof: self.eof.unwrap_or(eof),
            tape: self.tape.unwrap_or(tape),
        }
    }

    fn source(&self, dice: &mut Dice, language: Language, scale: u32) -> Case {
        let word = dice.weighted(&self.words(language));
        let mut dialect = self.dialect(dice, word.width, &[24, 100, 30000]);
        let has_literal = !matches!(language, Language::Micro | Language::Ama);
        let literal = has_literal && dice.percent(20);
        let meta = if language == Language::Ama { dice.pick(&["", "", "a", "meta"]) } else { "" };
        let program = generate::source(dice, language, word.width, literal, dialect.eof, scale);
        if program.roams
            && self.tape.is_none()
            && let TapeShape::Wrap(cells) = &mut dialect.tape
        {
            *cells = LONG_CIRCLE.max(*cells);
        }
        let lengths = if language == Language::Mcpc {
            [2, 8, 12, 12, 16, 16, 24, 24, 30, 30]
        } else {
            [0, 2, 4, 6, 6, 8, 8, 12, 14, 20]
        };
        let inputs = lengths.map(|length| bytes::input(dice, &program.constants, length)).into();
        let reading = Reading { language, word, literal, meta: meta.into() };
        Case::new(Form::Source(reading), program.text.into(), dialect, inputs, dice)
    }

    fn brainfuck(&self, dice: &mut Dice) -> Case {
        let dialect = self.dialect(dice, Width::W32, &[1, 2, 7, 12, 16, 33, 256, 300]);

        // A wide cell of all ones takes too long to count down, so its input seldom ends.
        let ends_badly = dialect.eof == Eof::MinusOne && dialect.cell != Width::W8;
        let lengths = if ends_badly { [6, 30, 60] } else { [dice.below(3), 5, 12] };
        let inputs: Vec<_> = lengths.map(|length| bytes::input(dice, &[], length)).into();
        // Left to chance, most long programs would never get to their later parts.
        let (vetted, may_fault) = (dice.percent(88), dice.percent(50));
        let config =
            Config { max_steps: Some(VETTING_STEPS), ..Config::new(Engine::Reference, dialect) };
        let ends = |code: &str| {
            let program = Code::parse(code.as_bytes()).expect("each piece closes its loops");
            inputs.iter().all(|input| {
                let mut port = Memory { input, output: Vec::new() };
                match reference::Machine::new(&program, &config).run(&mut port) {
                    Ok(Ending::LeftOfTape) => may_fault,
                    ending => matches!(ending, Ok(Ending::Finished)),
                }
            })
        };
        let program = generate::brainfuck::program(dice, dialect, |code| !vetted || ends(code));
        Case::new(Form::Brainfuck, program.into(), dialect, inputs, dice)
    }

    fn damaged(dice: &mut Dice) -> Case {
        let menu = Self::default();
        let mut case = match Language::ALL.get(dice.index(Language::ALL.len() + 1)) {
            Some(&language) => menu.source(dice, language, 2),
            None => {
                let program = generate::brainfuck::program(dice, Dialect::RUNNING, |_| true);
                Case::new(Form::Brainfuck, program.into(), Dialect::RUNNING, Vec::new(), dice)
            }
        };
        if let Form::Source(reading) = &case.form
            && dice.percent(50)
            && let Ok(lang::SourceProgram::Ama(program)) = reading.parse(&case.bytes)
        {
            (case.form, case.bytes) = (Form::Xap, xap::assemble(&program));
        }
        case.inputs = case.inputs.pop().into_iter().collect();
        Case { bytes: bytes::damage(dice, case.bytes), damaged: true, ..case }
    }
}

impl Case {
    fn new(
        form: Form,
        bytes: Vec<u8>,
        dialect: Dialect,
        inputs: Vec<Vec<u8>>,
        dice: &mut Dice,
    ) -> Self {
        Self { form, bytes, damaged: false, dialect, inputs, choices: dice.seed() }
    }
}
