//! Things that many tools get wrong or leave out. One can be waived, so that a campaign looks past
//! it, and they tell one failure from another.

use tapesmith_passes::brainfuck::{Code, Command};
use tapesmith_passes::generate::{Case, Form, Stress};
use tapesmith_vm::io::Memory;
use tapesmith_vm::source::{self, Buffers, Limits};
use tapesmith_vm::{Config, Ending, Engine, Overflow, reference};

use super::stages::{Run, parse};

/// More than any run takes that is compared with a peer's.
const STEPS: u64 = 1 << 20;
/// The least that counts as each of these in a shrunk case. Shrinking removes what is not needed,
/// and ordinary cases end far below.
const DEEP_NESTING: usize = 12;
const LONG_FILE: usize = 1000;
const LONG_TAPE: i64 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quirk {
    Stress(Stress),
    /// Reading past the end of input.
    Eof,
    NulInput,
    HighInput,
    /// A cell that passes 0 or its maximum.
    Wrapping,
    HighOutput,
    NulOutput,
    /// An exit status other than 0 after a run that finishes.
    ExitStatus,
}

impl Quirk {
    /// The most telling first: nearly any program prints a NUL, and few nest deeply.
    pub const ALL: [Self; 11] = [
        Self::Stress(Stress::Comments),
        Self::Stress(Stress::DeepNesting),
        Self::Stress(Stress::LongTape),
        Self::Stress(Stress::LongFile),
        Self::Eof,
        Self::HighInput,
        Self::HighOutput,
        Self::Wrapping,
        Self::NulInput,
        Self::NulOutput,
        Self::ExitStatus,
    ];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Stress(Stress::Comments) => "comments",
            Self::Stress(Stress::DeepNesting) => "deep-nesting",
            Self::Stress(Stress::LongFile) => "long-file",
            Self::Stress(Stress::LongTape) => "long-tape",
            Self::Eof => "eof",
            Self::NulInput => "nul-input",
            Self::HighInput => "high-input",
            Self::Wrapping => "wrapping",
            Self::HighOutput => "high-output",
            Self::NulOutput => "nul-output",
            Self::ExitStatus => "exit-status",
        }
    }

    /// Whether a byte of input is left out when this is waived.
    pub fn hides_input(self, byte: u8) -> bool {
        self == Self::NulInput && byte == 0 || self == Self::HighInput && !byte.is_ascii()
    }

    /// Whether a byte of output is left out of the comparison when this is waived.
    pub fn hides_output(self, byte: u8) -> bool {
        self == Self::NulOutput && byte == 0 || self == Self::HighOutput && !byte.is_ascii()
    }

    /// Whether the right run of the case involves this.
    pub fn shows_in(self, case: &Case, run: &Run) -> bool {
        let code = Code::parse(&case.bytes).ok().filter(|_| case.form == Form::Brainfuck);
        match (self, code) {
            (Self::NulInput | Self::HighInput, _) => {
                run.input.iter().any(|&it| self.hides_input(it))
            }
            (Self::NulOutput | Self::HighOutput, _) => {
                run.behaviour.output.iter().any(|&byte| self.hides_output(byte))
            }
            (Self::Eof, code) => reads_past_end(case, code.as_ref(), &run.input),
            (Self::ExitStatus, _) | (_, None) => false,
            (Self::Wrapping, Some(code)) => {
                let config = Config { overflow: Overflow::Fault, ..config(case) };
                let mut port = Memory { input: &run.input, output: Vec::new() };
                let ending = reference::Machine::new(&code, &config).run(&mut port);
                matches!(ending, Ok(Ending::Overflow { .. }))
            }
            (Self::Stress(stress), Some(code)) => {
                let highest = |up, down| {
                    let levels = code.commands().iter().scan(0_i64, |level, &command| {
                        *level += i64::from(command == up) - i64::from(command == down);
                        Some(level.abs())
                    });
                    levels.max().unwrap_or(0)
                };
                match stress {
                    Stress::Comments => code.commands().len() < case.bytes.len(),
                    Stress::DeepNesting => {
                        highest(Command::Open, Command::Close) > DEEP_NESTING as i64
                    }
                    Stress::LongTape => highest(Command::Right, Command::Left) > LONG_TAPE,
                    Stress::LongFile => case.bytes.len() > LONG_FILE,
                }
            }
        }
    }
}

fn config(case: &Case) -> Config {
    Config { max_steps: Some(STEPS), ..Config::new(Engine::Reference, case.dialect) }
}

/// It does if it takes a byte that is added to the input.
fn reads_past_end(case: &Case, code: Option<&Code>, input: &[u8]) -> bool {
    let longer = [input, b"?"].concat();
    if let Some(code) = code {
        let mut port = Memory { input: &longer, output: Vec::new() };
        let _ = reference::Machine::new(code, &config(case)).run(&mut port);
        return port.input.is_empty();
    }
    let Form::Source(reading) = &case.form else { return false };
    parse(reading, &case.bytes).is_ok_and(|program| {
        let mut console = Buffers::new(&longer);
        let limits = Limits { max_steps: Some(STEPS), ..Limits::default() };
        let _ = source::Machine::new(&program, case.dialect).run(&mut console, limits);
        console.input.is_empty()
    })
}
