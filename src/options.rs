//! The library's options: the language, the dialect, the engine and the limits.

use std::path::{Path, PathBuf};

use tapesmith_passes::brainfuck::dialect::{Dialect, Eof, TapeShape, Width};
use tapesmith_passes::lang::{self, Word};

/// What a source file is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Six-register assembly, `.asm`.
    SixRegister,
    /// Micro assembly, `.masm`.
    Micro,
    /// Masfix, `.mx`.
    Masfix,
    /// AMA, `.ama`.
    Ama,
    /// AMA in binary form, `.xap`.
    Xap,
    /// MCPC, `.mcasm`.
    Mcpc,
    /// Brainfuck, `.b` or `.bf`.
    Brainfuck,
}

impl Language {
    /// The language that a file's extension stands for, in either case.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        Some(match path.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "asm" => Self::SixRegister,
            "masm" => Self::Micro,
            "mx" => Self::Masfix,
            "ama" => Self::Ama,
            "xap" => Self::Xap,
            "mcasm" => Self::Mcpc,
            "b" | "bf" => Self::Brainfuck,
            _ => return None,
        })
    }

    pub(crate) fn assembly(self) -> Option<lang::Language> {
        match self {
            Self::SixRegister => Some(lang::Language::SixRegister),
            Self::Micro => Some(lang::Language::Micro),
            Self::Masfix => Some(lang::Language::Masfix),
            Self::Ama | Self::Xap => Some(lang::Language::Ama),
            Self::Mcpc => Some(lang::Language::Mcpc),
            Self::Brainfuck => None,
        }
    }
}

/// What runs a program. All but [`Engine::Source`] compile assembly to brainfuck first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Native code where it pays and is allowed, else the VM.
    #[default]
    Auto,
    /// Native code.
    Jit,
    /// The bytecode VM.
    Vm,
    /// The plain brainfuck interpreter.
    Reference,
    /// The plain interpreter of the program's own language.
    Source,
}

/// What happens when a brainfuck cell passes 0 or its maximum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Overflow {
    /// It wraps round.
    #[default]
    Wrap,
    /// The run ends in a located fault. Such a run is not optimised.
    Fault,
}

/// How to read, compile and run a program. Start from [`Options::default`] and set fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The size of a brainfuck cell; 8 bits by default.
    pub cell: Width,
    /// What `,` does at the end of input. `None` is [`Eof::Zero`], except that an MCPC program
    /// that is run can then read every byte value and still halts at the end of input.
    pub eof: Option<Eof>,
    /// Which cells there are. `None` is [`TapeShape::Both`] for running brainfuck and
    /// [`TapeShape::Right`] for generating it.
    pub tape: Option<TapeShape>,
    /// The word of six-register and micro assembly. `None` leaves it to the file.
    pub word: Option<Word>,
    /// Gives six-register assembly the word `nat`, natural numbers of any size, whatever `word` and
    /// the file say.
    pub natural: bool,
    /// Follows a language's written specification where its author's programs depart from it.
    pub literal: bool,
    /// What AMA's stream 2 holds at the start.
    pub meta: Vec<u8>,
    /// Lets Masfix's `%include` read files: beside the including one, for which the program's name
    /// is taken as its path, and under these folders. With `None`, the default, no file is read.
    pub include: Option<Vec<PathBuf>>,
    /// What Masfix's compile-time calls read. With `None`, the default, one that reads is refused.
    pub macro_input: Option<Vec<u8>>,
    /// In brainfuck, the first `!` ends the code, and what follows it is the program's input.
    pub bang: bool,
    /// Whether a first line of brainfuck that starts with `#!` is skipped. It is by default, but
    /// no golf site skips it.
    pub skip_shebang: bool,
    /// Whether the compiler optimises for size; it does by default.
    pub optimise: bool,
    /// What runs the program.
    pub engine: Engine,
    /// What a cell does at its ends. Compiled code needs it to wrap, so assembly refuses a fault.
    pub overflow: Overflow,
    /// Whether `,` reads a decimal number, and `.` prints one and a newline. Assembly refuses it.
    pub numeric: bool,
    /// Stops a run after this many brainfuck commands, or instructions on [`Engine::Source`].
    pub max_steps: Option<u64>,
    /// The most bytes of tape, or of memory on [`Engine::Source`]; 1 GiB by default.
    pub max_tape: u64,
    /// Whether a run flushes its output after each line, as a terminal wants.
    pub line_buffered: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            cell: Width::default(),
            eof: None,
            tape: None,
            word: None,
            natural: false,
            literal: false,
            meta: Vec::new(),
            include: None,
            macro_input: None,
            bang: false,
            skip_shebang: true,
            optimise: true,
            engine: Engine::default(),
            overflow: Overflow::default(),
            numeric: false,
            max_steps: None,
            max_tape: tapesmith_vm::DEFAULT_MAX_TAPE,
            line_buffered: false,
        }
    }
}

impl Options {
    /// The dialect, with what was left open taken from `default`.
    pub(crate) fn dialect(&self, default: Dialect) -> Dialect {
        Dialect {
            cell: self.cell,
            eof: self.eof.unwrap_or(default.eof),
            tape: self.tape.unwrap_or(default.tape),
        }
    }
}
