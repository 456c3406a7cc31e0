//! How a command ends: its exit status, and the message if it ends early.

use std::fmt::Display;
use std::io::{self, ErrorKind};

use super::style;
use crate::{Ending, Error, Options, Report};

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done,
    /// The program faulted, a test failed or a difference was found.
    Failed,
    /// Wrong usage, refused source, or a file that cannot be read or written.
    Refused,
    /// A step, time or memory limit was reached, or there is no verdict.
    Limit,
    /// An interpreted program chose its own.
    Chosen(u8),
}

impl Status {
    /// The status of a run under `options`, or the reason why it did not finish.
    pub fn of(ending: Ending, options: &Options) -> Result<Self, Failure> {
        let limit = |message: String| Err(Failure::new(Self::Limit, message));
        match ending {
            Ending::Finished => Ok(Self::Done),
            Ending::Exited(code) => Ok(Self::Chosen(code)),
            Ending::Fault(report) => Err(Failure { status: Self::Failed, report: report.styled }),
            Ending::StepLimit => limit(format!(
                "stopped at the limit of {} steps; --max-steps raises it",
                options.max_steps.unwrap_or(u64::MAX)
            )),
            Ending::TapeLimit => limit(format!(
                "stopped at the limit of {} of tape or memory; --max-tape raises it",
                size_text(options.max_tape)
            )),
            Ending::OutOfMemory => limit("the system refused more memory".into()),
        }
    }

    pub fn code(self) -> u8 {
        match self {
            Self::Done => 0,
            Self::Failed => 1,
            Self::Refused => 2,
            Self::Limit => 3,
            Self::Chosen(code) => code,
        }
    }
}

/// An early end, with what to say about it on standard error.
#[derive(Clone, Debug)]
pub struct Failure {
    pub status: Status,
    /// Whole lines, styled; see [`super::style`].
    pub report: String,
}

impl Failure {
    pub fn new(status: Status, message: impl Display) -> Self {
        Self { status, report: Report::error(style::escaped_lines(message)).styled }
    }

    pub fn refused(message: impl Display) -> Self {
        Self::new(Status::Refused, message)
    }

    /// "cannot ACTION: reason". A closed pipe means that the reader has all it wants, so it
    /// ends the command quietly.
    pub fn io(action: impl Display, error: &io::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::BrokenPipe => return Self { status: Status::Done, report: String::new() },
            ErrorKind::OutOfMemory => Status::Limit,
            _ => Status::Refused,
        };
        let text = error.to_string();
        let reason = text.split(" (os error").next().unwrap_or(&text);
        Self::new(status, format!("cannot {action}: {reason}"))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Refused(report) => Self { status: Status::Refused, report: report.styled },
            Error::Input(error) => Self::io("read the program's input", &error),
            Error::Output(error) => Self::io("write the program's output", &error),
        }
    }
}

fn size_text(bytes: u64) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    let whole = units.into_iter().find(|&(bits, _)| bytes.trailing_zeros() >= bits);
    let (bits, unit) = whole.unwrap_or((0, if bytes == 1 { "byte" } else { "bytes" }));
    format!("{} {unit}", bytes >> bits)
}
