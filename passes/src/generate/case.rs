//! A test case: a program or a text, with all that is needed to run it.

use std::fmt;

use crate::brainfuck::dialect::Dialect;
use crate::lang::{Language, Word};

#[derive(Clone, PartialEq, Eq)]
pub struct Case {
    pub form: Form,
    /// A program, or the text to print.
    pub bytes: Vec<u8>,
    /// A damaged file may be refused, and need only be read without a panic.
    pub damaged: bool,
    pub dialect: Dialect,
    pub inputs: Vec<Vec<u8>>,
    /// A seed for whatever else a test chooses: idioms, passes and limits. Shrinking keeps it.
    pub choices: u64,
}

/// What the bytes of a case are.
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
    /// Whether the word is `nat`, for which `word` is `u32`.
    pub natural: bool,
    pub literal: bool,
    pub meta: Vec<u8>,
}

impl Reading {
    /// The language's defaults.
    pub fn plain(language: Language) -> Self {
        Self {
            language,
            word: language.words()[0],
            natural: false,
            literal: false,
            meta: Vec::new(),
        }
    }
}

impl Form {
    /// The extension of a file that holds this.
    pub fn extension(&self) -> &'static str {
        match self {
            Self::Source(reading) => reading.language.extension(),
            Self::Xap => "xap",
            Self::Brainfuck => "b",
            Self::Text => "txt",
        }
    }
}

/// The program comes last, as text, so that a failed test's can be copied.
impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { form, bytes, damaged, dialect, inputs, choices } = self;
        let damaged = if *damaged { "damaged " } else { "" };
        writeln!(f, "{damaged}{form:?} with {dialect:?} and choices {choices} on {inputs:?}")?;
        f.write_str(&String::from_utf8_lossy(bytes))
    }
}
