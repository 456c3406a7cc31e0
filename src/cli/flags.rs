//! The groups of flags that several commands share.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use tapesmith_passes::brainfuck::dialect::{Dialect, Eof, TapeShape, Width};
use tapesmith_passes::lang::Word;

use super::values;
pub use crate::site::Site;
use crate::{Engine, Language, Options, Overflow, site};

#[derive(clap::Args, Clone, Copy, Debug, Default)]
#[command(next_help_heading = "Dialect")]
pub struct DialectFlags {
    /// Bits in a cell [default: 8]
    #[arg(long, value_name = "BITS", value_parser = one_of(&[
        (&["8"], Width::W8),
        (&["16"], Width::W16),
        (&["32"], Width::W32),
    ]))]
    pub cell: Option<Width>,
    /// What `,` stores at the end of input [default: zero]
    #[arg(long, value_name = "RULE", allow_negative_numbers = true, value_parser = one_of(&[
        (&["zero", "0"], Eof::Zero),
        (&["unchanged"], Eof::Unchanged),
        (&["minus-one", "-1"], Eof::MinusOne),
    ]))]
    pub eof: Option<Eof>,
    /// right, both or wrap:N [default: both to run brainfuck, right to generate it]
    #[arg(long, value_name = "SHAPE", value_parser = values::tape)]
    pub tape: Option<TapeShape>,
    /// A site's dialect; the three flags above override it
    #[arg(long, value_name = "SITE", value_parser = one_of(&[
        (&["tio", "ato"], Site::TIO),
        (&["code-golf"], Site::CODE_GOLF),
        (&["anarchy-golf"], Site::ANARCHY_GOLF),
    ]))]
    pub target: Option<Site>,
}

impl DialectFlags {
    /// The dialect, with what the flags leave open taken from `default`.
    pub fn resolve(&self, default: Dialect) -> Dialect {
        self.options().dialect(default)
    }

    pub fn options(&self) -> Options {
        Options {
            cell: self.cell.or(self.target.map(|site| site.cell)).unwrap_or_default(),
            eof: self.eof.or(self.target.map(|site| site.eof)),
            tape: self.tape.or(self.target.map(|site| site.tape)),
            skip_shebang: self.target.is_none(),
            ..Options::default()
        }
    }
}

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Source")]
pub struct SourceFlags {
    /// The language, where the extension does not say it
    #[arg(long, value_name = "LANGUAGE", ignore_case = true, value_parser = one_of(&[
        (&["six-register", "asm"], Language::SixRegister),
        (&["micro", "masm"], Language::Micro),
        (&["masfix", "mx"], Language::Masfix),
        (&["ama"], Language::Ama),
        (&["xap"], Language::Xap),
        (&["mcpc", "mcasm"], Language::Mcpc),
        (&["brainfuck", "bf", "b"], Language::Brainfuck),
    ]))]
    pub lang: Option<Language>,
    /// The word of six-register and micro assembly [default: the file's, else i16 and u16]
    #[arg(long, ignore_case = true, value_parser = one_of(&[
        (&["u8"], WordFlag::Fixed(Word::U8)),
        (&["i8"], WordFlag::Fixed(Word::I8)),
        (&["u16"], WordFlag::Fixed(Word::U16)),
        (&["i16"], WordFlag::Fixed(Word::I16)),
        (&["u32"], WordFlag::Fixed(Word::U32)),
        (&["i32"], WordFlag::Fixed(Word::I32)),
        (&["nat"], WordFlag::Natural),
    ]))]
    pub word: Option<WordFlag>,
    /// Follow the written specification where its author's programs depart from it
    #[arg(long)]
    pub literal: bool,
    /// What AMA's stream 2 holds at the start
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub meta: Option<OsString>,
    /// Look for Masfix's %include files under this folder too
    #[arg(short = 'I', long, value_name = "DIR")]
    pub include: Vec<PathBuf>,
    /// What Masfix's compile-time calls read
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub macro_input: Option<OsString>,
    /// In brainfuck, the first ! ends the code, and the rest is its input
    #[arg(long)]
    pub bang: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordFlag {
    Fixed(Word),
    Natural,
}

impl SourceFlags {
    pub fn apply(&self, options: Options) -> Options {
        let meta = self.meta.clone().unwrap_or_default().into_encoded_bytes();
        let options = Options {
            include: Some(self.include.clone()),
            macro_input: self.macro_input.clone().map(OsString::into_encoded_bytes),
            ..options
        };
        let word = if let Some(WordFlag::Fixed(word)) = self.word { Some(word) } else { None };
        let natural = self.word == Some(WordFlag::Natural);
        Options { word, natural, literal: self.literal, meta, bang: self.bang, ..options }
    }
}

// All that decides which brainfuck a file becomes.
#[derive(clap::Args, Clone, Debug)]
pub struct BuildFlags {
    /// -Os makes the brainfuck short; -O0 translates each instruction as it stands [default: s]
    #[arg(short = 'O', value_name = "LEVEL", value_parser = one_of(&[(&["0"], false), (&["s"], true)]))]
    pub optimise: Option<bool>,
    #[command(flatten)]
    pub source: SourceFlags,
    #[command(flatten)]
    pub dialect: DialectFlags,
}

impl BuildFlags {
    pub fn options(&self) -> Options {
        let options = self.source.apply(self.dialect.options());
        Options { optimise: self.optimise.unwrap_or(options.optimise), ..options }
    }
}

#[derive(clap::Args, Clone, Debug, Default)]
pub struct InputFlags {
    /// Take the program's input from this file
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// Give the program this argument as input, ended by NUL, as code.golf does; may be repeated
    #[arg(long = "arg", value_name = "TEXT", conflicts_with = "input", allow_hyphen_values = true)]
    pub arguments: Vec<OsString>,
}

/// The input that `--arg` gives.
pub fn nul_ended(arguments: &[OsString]) -> Vec<u8> {
    site::nul_ended(arguments.iter().map(|text| text.as_encoded_bytes()))
}

#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub struct ExecutionFlags {
    /// In brainfuck, what a cell does when it passes 0 or its maximum [default: wrap]
    #[arg(long, value_name = "RULE", value_parser = one_of(&[
        (&["wrap"], Overflow::Wrap),
        (&["fault"], Overflow::Fault),
    ]))]
    pub overflow: Option<Overflow>,
    /// In brainfuck, `,` reads a decimal number, and `.` prints one and a newline
    #[arg(long)]
    pub numeric: bool,
}

impl ExecutionFlags {
    pub fn apply(&self, options: Options) -> Options {
        Options { overflow: self.overflow.unwrap_or_default(), numeric: self.numeric, ..options }
    }
}

#[derive(clap::Args, Clone, Copy, Debug)]
pub struct EngineFlag {
    /// What runs the program; all but `source` compile it to brainfuck first [default: auto]
    #[arg(long, value_parser = one_of(ENGINES))]
    pub engine: Option<Engine>,
}

pub const ENGINES: &[(&[&str], Engine)] = &[
    (&["auto"], Engine::Auto),
    (&["jit"], Engine::Jit),
    (&["vm"], Engine::Vm),
    (&["reference"], Engine::Reference),
    (&["source"], Engine::Source),
];

#[derive(clap::Args, Clone, Copy, Debug)]
pub struct LimitFlags {
    /// Stop after N brainfuck commands, or N instructions on the source engine
    #[arg(long, value_name = "N", value_parser = values::count)]
    pub max_steps: Option<u64>,
    /// Stop when the tape, or the source engine's memory, passes SIZE bytes [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = values::bytes)]
    pub max_tape: Option<u64>,
}

impl LimitFlags {
    pub fn apply(&self, options: Options) -> Options {
        let max_tape = self.max_tape.unwrap_or(options.max_tape);
        Options { max_steps: self.max_steps, max_tape, ..options }
    }
}

/// Parses one of a few values, each with the name that help shows and then its other names.
fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &[(&'static [&'static str], T)],
) -> impl TypedValueParser<Value = T> + use<T> {
    let choices = choices.to_vec();
    let names = choices.iter().map(|(names, _)| PossibleValue::new(names[0]).aliases(&names[1..]));
    PossibleValuesParser::new(names).map(move |typed| {
        let is_typed = |name: &&str| name.eq_ignore_ascii_case(&typed);
        let choice = choices.iter().find(|(names, _)| names.iter().any(is_typed));
        choice.expect("the name was checked").1
    })
}
