//! The source languages: their instructions and label resolution.
//!
//! A program here has no labels left, only instruction numbers. It prints as source text that
//! parses back to the same instructions.

pub mod ama;
mod labels;
pub mod masfix;
pub mod masm;
pub mod mcpc;
pub mod six_register;
mod word;
pub mod xap;

use std::fmt;

pub use labels::{Label, Labels};
pub use word::Word;

use crate::brainfuck::dialect::Width;
use crate::span::Span;

/// The most instructions that a source file may have.
pub const MAX_INSTRUCTIONS: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Language {
    SixRegister,
    Micro,
    Masfix,
    Ama,
    Mcpc,
}

impl Language {
    pub const ALL: [Self; 5] =
        [Self::SixRegister, Self::Micro, Self::Masfix, Self::Ama, Self::Mcpc];

    /// The name as prose spells it.
    pub const fn title(self) -> &'static str {
        match self {
            Self::SixRegister => "six-register assembly",
            Self::Micro => "micro assembly",
            Self::Masfix => "Masfix",
            Self::Ama => "AMA",
            Self::Mcpc => "MCPC",
        }
    }

    pub const fn extension(self) -> &'static str {
        match self {
            Self::SixRegister => "asm",
            Self::Micro => "masm",
            Self::Masfix => "mx",
            Self::Ama => "ama",
            Self::Mcpc => "mcasm",
        }
    }

    /// The words that a program may have, the default first.
    pub const fn words(self) -> &'static [Word] {
        match self {
            Self::SixRegister => &[Word::I16, Word::U8, Word::I8, Word::U16, Word::U32, Word::I32],
            Self::Micro => &[Word::U16, Word::U8, Word::U32],
            Self::Masfix => &[Word::U16],
            Self::Ama => &[Word::U32],
            Self::Mcpc => &[Word::U8],
        }
    }
}

/// An instruction and where it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Located<I> {
    pub instruction: I,
    pub span: Span,
}

/// An instruction that was generated, and so has no place.
impl<I> From<I> for Located<I> {
    fn from(instruction: I) -> Self {
        Self { instruction, span: Span::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SourceProgram {
    SixRegister(six_register::SixRegisterProgram),
    Micro(masm::MasmProgram),
    Masfix(masfix::MasfixProgram),
    Ama(ama::AmaProgram),
    Mcpc(mcpc::McpcProgram),
}

impl SourceProgram {
    pub fn language(&self) -> Language {
        match self {
            Self::SixRegister(_) => Language::SixRegister,
            Self::Micro(_) => Language::Micro,
            Self::Masfix(_) => Language::Masfix,
            Self::Ama(_) => Language::Ama,
            Self::Mcpc(_) => Language::Mcpc,
        }
    }

    pub fn word(&self) -> Word {
        match self {
            Self::SixRegister(program) => program.word,
            Self::Micro(program) => Word::unsigned(program.word),
            Self::Masfix(_) => Word::U16,
            Self::Ama(_) => Word::U32,
            Self::Mcpc(_) => Word::U8,
        }
    }

    /// Whether the word is `nat`, which [`Self::word`] gives as `u32`.
    pub fn is_natural(&self) -> bool {
        matches!(self, Self::SixRegister(program) if program.natural)
    }

    pub fn width(&self) -> Width {
        self.word().width
    }

    /// Where each instruction was written.
    pub fn spans(&self) -> Vec<Span> {
        fn of<I>(instructions: &[Located<I>]) -> Vec<Span> {
            instructions.iter().map(|located| located.span).collect()
        }
        match self {
            Self::SixRegister(program) => of(&program.instructions),
            Self::Micro(program) => of(&program.instructions),
            Self::Masfix(program) => of(&program.instructions),
            Self::Ama(program) => of(&program.instructions),
            Self::Mcpc(program) => of(&program.instructions),
        }
    }

    /// The first instruction that halts the program at the end of input. Only MCPC has one.
    pub fn halting_read(&self) -> Option<Span> {
        let Self::Mcpc(program) = self else { return None };
        let reads = |it: &&Located<_>| matches!(it.instruction, mcpc::Instruction::Read(_));
        program.instructions.iter().find(reads).map(|located| located.span)
    }
}

/// The text does not hold `literal` or AMA's `meta`: those are options of the parser.
impl fmt::Display for SourceProgram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SixRegister(program) => program.fmt(f),
            Self::Micro(program) => program.fmt(f),
            Self::Masfix(program) => program.fmt(f),
            Self::Ama(program) => one_a_line(f, &program.instructions),
            Self::Mcpc(program) => one_a_line(f, &program.instructions),
        }
    }
}

fn one_a_line(f: &mut fmt::Formatter<'_>, lines: &[Located<impl fmt::Display>]) -> fmt::Result {
    lines.iter().try_for_each(|line| writeln!(f, "{}", line.instruction))
}
