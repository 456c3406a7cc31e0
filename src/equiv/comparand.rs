//! What is compared, and under which rules.

use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::{Dialect, Eof};
use tapesmith_passes::lang::{Language, SourceProgram};
use tapesmith_vm::Overflow;

use super::Alphabet;
use crate::behaviour::{Agreement, Behaviour, End};
use crate::pipeline::Loaded;

/// The limit on one run, in loop rounds, for each second of the whole search. A run then takes
/// roughly a tenth of the time.
const ROUNDS_PER_SECOND: f64 = 40e6;

#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Brainfuck(&'a Code),
    Source(&'a SourceProgram),
}

/// One of the two programs, with the machine that it runs on.
#[derive(Clone, Copy)]
pub struct Comparand<'a> {
    pub subject: Subject<'a>,
    pub dialect: Dialect,
    /// An input that came with the program. It reads that, and no other.
    pub data: Option<&'a [u8]>,
}

impl<'a> Comparand<'a> {
    pub fn brainfuck(code: &'a Code, dialect: Dialect) -> Self {
        Self { subject: Subject::Brainfuck(code), dialect, data: None }
    }

    pub fn source(program: &'a SourceProgram, dialect: Dialect) -> Self {
        Self { subject: Subject::Source(program), dialect, data: None }
    }

    /// A program as it was read from a file, with the data that came after a `!`.
    pub fn loaded(program: &'a Loaded, dialect: Dialect) -> Self {
        let subject = match program {
            Loaded::Brainfuck(brainfuck) => Subject::Brainfuck(&brainfuck.program),
            Loaded::Assembly(assembly) => Subject::Source(&assembly.program),
        };
        Self { subject, dialect, data: program.data() }
    }

    pub(super) fn is_ama(&self) -> bool {
        matches!(self.subject, Subject::Source(source) if source.language() == Language::Ama)
    }

    /// If it has MCPC's `read`: the byte that no translation can tell from the end of input.
    pub(super) fn reserved_byte(&self) -> Option<u8> {
        let Subject::Source(source) = self.subject else { return None };
        source.halting_read().map(|_| if self.dialect.eof == Eof::MinusOne { u8::MAX } else { 0 })
    }
}

#[derive(Clone)]
pub struct Options {
    pub alphabet: Alphabet,
    pub max_length: Option<usize>,
    /// They are run as they are, even outside the alphabet and the length.
    pub samples: Vec<Vec<u8>>,
    pub seed: u64,
    /// The limit on one run, in rounds of brainfuck loops, unless there is `max_steps`.
    pub max_rounds: u64,
    /// The limit on one run, in commands or instructions.
    pub max_steps: Option<u64>,
    /// These two apply to brainfuck.
    pub overflow: Overflow,
    pub numeric: bool,
    /// Whether to ignore how the programs end, and whether they do.
    pub output_only: bool,
    /// Whether the second program may go on as it likes from where the first leaves the tape,
    /// overflows, or provably hangs without printing.
    pub first_is_specification: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            alphabet: Alphabet::all(),
            max_length: None,
            samples: Vec::new(),
            seed: 0,
            max_rounds: Self::rounds_for(1.0),
            max_steps: None,
            overflow: Overflow::Wrap,
            numeric: false,
            output_only: false,
            first_is_specification: false,
        }
    }
}

impl Options {
    /// The `max_rounds` that suits a search of so many seconds.
    pub fn rounds_for(seconds: f64) -> u64 {
        (ROUNDS_PER_SECOND * seconds.max(1.0)) as u64
    }

    /// Compares a run of the first program with one of the second.
    pub fn agreement(&self, [first, second]: [&Behaviour; 2]) -> Agreement {
        let counts_as = |end: End, is_specification: bool| match end {
            End::LeftOfTape | End::Overflow | End::HANGS if is_specification => End::Fault,
            End::LeftOfTape | End::Overflow | End::HANGS | End::Exited(_) if self.output_only => {
                End::Finished
            }
            End::Endless if self.output_only => End::StepLimit,
            end => end,
        };
        let ends =
            [counts_as(first.end, self.first_is_specification), counts_as(second.end, false)];
        first.compare_with_ends(second, ends)
    }
}

impl Alphabet {
    /// The alphabet for two programs where the user names none: like the samples, or else all bytes.
    /// If only one has MCPC's `read`, the byte that stands for its end of input is left out.
    pub fn default_for(programs: &[Comparand; 2], samples: &[Vec<u8>]) -> Self {
        let alphabet =
            if samples.iter().all(Vec::is_empty) { Self::all() } else { Self::like(samples) };
        match programs.each_ref().map(Comparand::reserved_byte) {
            [Some(byte), None] | [None, Some(byte)] => alphabet.without(byte),
            _ => alphabet,
        }
    }
}
