//! What can be seen of a run from outside, and when two runs count as the same.

use std::fmt;
use std::io::{self, Read, Write};

use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::lang;
use tapesmith_vm::source::{self, Limits};
use tapesmith_vm::{Ending, Runner};

/// How many bytes a quotation shows.
const QUOTED_BYTES: usize = 72;
/// How many bytes a program that is being compared may store, and print.
pub const MAX_MEMORY: usize = 1 << 28;
pub const MAX_OUTPUT: usize = 1 << 26;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Behaviour {
    pub output: Vec<u8>,
    pub end: End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Finished,
    /// Finished with a status, which only AMA has.
    Exited(u8),
    LeftOfTape,
    /// A source program faulted, and what its translation does from there on is unspecified.
    Fault,
    StepLimit,
    MemoryLimit,
    OutputLimit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agreement {
    Same,
    Different,
    /// A limit stopped a run before any difference showed.
    Unknown,
}

impl End {
    pub fn is_limit(self) -> bool {
        matches!(self, Self::StepLimit | Self::MemoryLimit | Self::OutputLimit)
    }
}

impl From<Ending> for End {
    fn from(ending: Ending) -> Self {
        match ending {
            Ending::Finished => Self::Finished,
            Ending::LeftOfTape => Self::LeftOfTape,
            Ending::StepLimit => Self::StepLimit,
            Ending::TapeLimit | Ending::OutOfMemory => Self::MemoryLimit,
            Ending::Overflow { .. } => Self::Fault,
        }
    }
}

impl From<source::Ending> for End {
    fn from(ending: source::Ending) -> Self {
        match ending {
            source::Ending::Halted => Self::Finished,
            source::Ending::Exited(status) => Self::Exited(status),
            source::Ending::Fault(..) => Self::Fault,
            source::Ending::StepLimit => Self::StepLimit,
            source::Ending::MemoryLimit => Self::MemoryLimit,
        }
    }
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Finished => "finishes",
            Self::Exited(status) => return write!(f, "exits with status {status}"),
            Self::LeftOfTape => "touches a cell left of the first",
            Self::Fault => "faults",
            Self::StepLimit => "reaches the step limit",
            Self::MemoryLimit => "reaches the memory limit",
            Self::OutputLimit => "reaches the output limit",
        })
    }
}

impl Behaviour {
    pub fn of_brainfuck(runner: &mut Runner, mut input: &[u8], max_output: usize) -> Self {
        Self::of_reader(runner, &mut input, max_output)
    }

    pub fn of_reader(runner: &mut Runner, input: &mut dyn Read, max_output: usize) -> Self {
        let mut capture = Capture { output: Vec::new(), max_output };
        let end = runner.run(input, &mut capture).map_or(End::OutputLimit, End::from);
        Self { output: capture.output, end }
    }

    pub fn of_source(
        program: &lang::SourceProgram,
        dialect: Dialect,
        input: &[u8],
        steps: u64,
    ) -> Self {
        let limits = Limits { max_steps: Some(steps), max_memory: MAX_MEMORY };
        let (ending, output) = source::run(program, dialect, limits, input);
        Self { output, end: ending.into() }
    }

    /// The length of the output that two runs have in common.
    pub fn common_length(&self, other: &Self) -> usize {
        self.output.iter().zip(&other.output).take_while(|(mine, theirs)| mine == theirs).count()
    }

    pub fn compare(&self, other: &Self) -> Agreement {
        let common = self.common_length(other);
        // How each goes on after the common output: `None` is with more output.
        let next = [self, other].map(|run| (run.output.len() == common).then_some(run.end));
        match next {
            [Some(End::Fault), _] | [_, Some(End::Fault)] => Agreement::Same,
            _ if next.iter().flatten().any(|end| end.is_limit()) => Agreement::Unknown,
            [Some(End::Finished), Some(End::Exited(_))]
            | [Some(End::Exited(_)), Some(End::Finished)] => Agreement::Same,
            [Some(mine), Some(theirs)] if mine == theirs => Agreement::Same,
            _ => Agreement::Different,
        }
    }

    /// Says what the run does, showing the part of its output around `focus`.
    pub fn describe(&self, focus: usize) -> String {
        if self.output.is_empty() {
            return format!("prints nothing and {}", self.end);
        }
        format!("prints {} and {}", quote_around(&self.output, focus), self.end)
    }
}

/// Bytes in double quotes, with escapes that `printf` reads.
pub fn quote(bytes: &[u8]) -> String {
    let escaped = bytes.escape_ascii().to_string();
    format!("\"{}\"", escaped.replace("\\'", "'"))
}

fn quote_around(bytes: &[u8], focus: usize) -> String {
    let end = bytes.len().min(QUOTED_BYTES.max(focus + QUOTED_BYTES / 3));
    let start = end.saturating_sub(QUOTED_BYTES);
    let dots = |cut| if cut { "..." } else { "" };
    format!("{}{}{}", dots(start > 0), quote(&bytes[start..end]), dots(end < bytes.len()))
}

/// Keeps output, and stops the run once there is too much.
struct Capture {
    output: Vec<u8>,
    max_output: usize,
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = self.max_output - self.output.len();
        let kept = &bytes[..bytes.len().min(room)];
        self.output.extend_from_slice(kept);
        Ok(kept.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Agreement::{Different, Same, Unknown};
    use super::End::{Exited, Fault, Finished, LeftOfTape, StepLimit};
    use super::*;

    #[test]
    fn agreement_is_symmetric_and_as_documented() {
        let table = [
            (("ab", Finished), ("ab", Finished), Same),
            (("ab", Finished), ("ac", Finished), Different),
            (("ab", Finished), ("abc", Finished), Different),
            (("ab", Finished), ("ab", LeftOfTape), Different),
            (("ab", Finished), ("ab", Exited(3)), Same),
            (("ab", Exited(0)), ("ab", Exited(3)), Different),
            (("ab", Fault), ("abc", StepLimit), Same),
            (("ab", Fault), ("a", Finished), Different),
            (("ab", Fault), ("a", StepLimit), Unknown),
            (("ab", StepLimit), ("ab", StepLimit), Unknown),
            (("ab", StepLimit), ("ab", Finished), Unknown),
            (("ab", StepLimit), ("a", Finished), Different),
            (("ab", StepLimit), ("ac", StepLimit), Different),
        ];
        for (left, right, expected) in table {
            let [left, right] =
                [left, right].map(|(output, end)| Behaviour { output: output.into(), end });
            assert_eq!(
                [left.compare(&right), right.compare(&left)],
                [expected; 2],
                "{left:?} {right:?}"
            );
        }
    }
}
