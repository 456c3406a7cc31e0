//! An optimizing compiler from five small assembly languages to brainfuck, and engines to run it.
//!
//! [`Program::parse`] reads any [`Language`]; the program can then be compiled or run.
//!
//! ```
//! use tapesmith::{Ending, Language, Options, Program, Word};
//!
//! let mut options = Options::default();
//! options.word = Some(Word::U8);
//!
//! let source = "READ A\nADD A 1\nWRITE A\n";
//! let assembly = Program::parse("next.asm", source, Language::SixRegister, &options)?;
//! let code = assembly.compile()?;
//!
//! let brainfuck = Program::parse("next.b", &code, Language::Brainfuck, &options)?;
//! let mut output = Vec::new();
//! let ending = brainfuck.run(&mut "a".as_bytes(), &mut output)?;
//! assert_eq!((ending, output), (Ending::Finished, b"b".to_vec()));
//! # Ok::<(), tapesmith::Error>(())
//! ```

#![forbid(unsafe_code)]
// The tools are reached only through the command line and `internal`.
#![cfg_attr(not(feature = "internal"), allow(dead_code, unused_imports))]

mod behaviour;
#[cfg(feature = "cli")]
mod cli;
mod debug;
mod equiv;
#[cfg(feature = "cli")]
mod fuzz;
mod golf;
#[cfg(feature = "internal")]
#[doc(hidden)]
pub mod internal;
#[warn(missing_docs)]
mod options;
#[warn(missing_docs)]
mod outcome;
mod pipeline;
mod profile;
mod site;
mod syntax;
mod tape_text;
mod threads;

use std::io::{Read, Write};

use tapesmith_passes::brainfuck::to_text;
use tapesmith_passes::effort::Effort;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{main, memory_refused};
pub use options::{Engine, Language, Options, Overflow};
pub use outcome::{Ending, Error, Report};
pub use tapesmith_passes::brainfuck::dialect::{Eof, TapeShape, Width};
pub use tapesmith_passes::lang::Word;

/// A program in any [`Language`] that has passed its checks, with the options it was read under.
pub struct Program {
    parsed: pipeline::Loaded,
    options: Options,
}

#[warn(missing_docs)]
impl Program {
    /// Reads a source file's contents, in any of the encodings that the command line takes.
    /// Messages call the file `name`.
    ///
    /// ```
    /// # use tapesmith::{Language, Options, Program};
    /// let refused = Program::parse("open.b", "+[", Language::Brainfuck, &Options::default());
    /// assert!(refused.is_err_and(|error| error.to_string().contains("open.b:1:2")));
    /// ```
    pub fn parse(
        name: &str,
        source: impl AsRef<[u8]>,
        language: Language,
        options: &Options,
    ) -> Result<Self, Error> {
        let parsed = pipeline::parse(name, source.as_ref().to_vec(), language, options)?;
        Ok(Self { parsed, options: options.clone() })
    }

    /// What is allowed but probably not meant, if there is any such thing.
    pub fn warnings(&self) -> Option<Report> {
        self.parsed.warnings()
    }

    /// The program as brainfuck: the eight commands and nothing else.
    pub fn compile(&self) -> Result<String, Error> {
        Ok(match &self.parsed {
            pipeline::Loaded::Assembly(assembly) => {
                to_text(&assembly.compile(&self.options, Effort::Fixed)?.listing.commands)
            }
            pipeline::Loaded::Brainfuck(brainfuck) => to_text(brainfuck.program.commands()),
        })
    }

    /// Runs the program on [`Options::engine`], compiling it first if need be.
    ///
    /// Both streams are buffered here. The output is flushed before each read and at the end.
    /// A program that brings its own input, under [`Options::bang`], does not read `input`.
    pub fn run(&self, input: &mut dyn Read, output: &mut dyn Write) -> Result<Ending, Error> {
        match self.parsed.data() {
            Some(mut data) => pipeline::run(&self.parsed, &self.options, &mut data, output, None),
            None => pipeline::run(&self.parsed, &self.options, input, output, None),
        }
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Program").field("name", &self.parsed.name()).finish_non_exhaustive()
    }
}

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
