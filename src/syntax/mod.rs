//! Parsing and diagnostics.
//!
//! Every language has one instruction a line, and is read in two passes. The first takes off the
//! comments and defines the labels. The second gives each instruction to the language's grammar by
//! itself, so that a bad line never hides the next. Masfix's macros are expanded before that.

mod ama;
mod context;
mod decode;
mod diagnostic;
mod mark;
mod masfix;
mod masm;
mod mcpc;
mod render;
mod six_register;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod token;
mod word;

use std::path::PathBuf;

use tapesmith_passes::brainfuck::dialect::Eof;
use tapesmith_passes::lang::{Labels, Language, SourceProgram, Word};

use context::Context;
pub use decode::Decoded;
pub use diagnostic::Diagnostic;
pub use mark::Mark;
pub use source::Source;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Overrides a `; word:` line and the language's default.
    pub word: Option<Word>,
    /// Asks for the word `nat`, and overrides `word`.
    pub natural: bool,
    /// Follows the written specifications where their authors' programs depart from them.
    pub literal: bool,
    /// What AMA's stream 2 starts with.
    pub meta: Vec<u8>,
    /// Where Masfix's `%include` looks besides the including file's folder. `None` reads no file.
    pub include: Option<Vec<PathBuf>>,
    /// What Masfix's compile-time calls read. With `None`, one that reads is refused.
    pub macro_input: Option<Vec<u8>>,
}

#[derive(Clone, Debug)]
pub struct Parsed {
    pub program: SourceProgram,
    pub labels: Labels,
    pub warnings: Vec<Diagnostic>,
}

/// On failure, gives the errors and warnings in the order of the text.
pub fn parse(
    language: Language,
    source: &Source,
    options: &Options,
) -> Result<Parsed, Vec<Diagnostic>> {
    let (word, warnings) = word::choose(language, source, options).map_err(|error| vec![error])?;
    let mut cx = Context::new(word.word(), options.literal);
    warnings.into_iter().for_each(|warning| cx.report(warning));
    let program = match language {
        Language::SixRegister => {
            six_register::parse(&mut cx, source, word).map(SourceProgram::SixRegister)
        }
        Language::Micro => masm::parse(&mut cx, source).map(SourceProgram::Micro),
        Language::Masfix => Ok(SourceProgram::Masfix(masfix::parse(&mut cx, source, options))),
        Language::Ama => ama::parse(&mut cx, source, &options.meta).map(SourceProgram::Ama),
        Language::Mcpc => mcpc::parse(&mut cx, source).map(SourceProgram::Mcpc),
    };
    cx.finish(program.map_err(|too_long| vec![too_long])?)
}

/// For a program that is compiled to halt at the end of input, which 8-bit brainfuck can know only
/// by a byte's value.
pub fn end_of_input_warning(program: &SourceProgram, eof: Eof) -> Option<Diagnostic> {
    let (byte, other, flag) = match eof {
        Eof::Zero | Eof::Unchanged => (0, 255, "minus-one"),
        Eof::MinusOne => (255, 0, "zero"),
    };
    let message = format!(
        "the brainfuck will halt when it reads the byte {byte}, which it cannot tell from the end \
         of input"
    );
    let help = format!("with `--eof {flag}` it halts at the byte {other} instead");
    Some(Diagnostic::warning(program.halting_read()?, message).with_help(help))
}
