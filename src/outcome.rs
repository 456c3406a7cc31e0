//! The library's results: how a run ended, errors, and located messages.

use std::{fmt, io};

use codespan_reporting::term::termcolor::Ansi;

use crate::syntax::{Diagnostic, Mark, Source};

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The program halted.
    Finished,
    /// An interpreted AMA program ran `exit` with this status.
    Exited(u8),
    /// The program did something undefined, such as dividing by zero or leaving the tape.
    Fault(Report),
    /// It reached [`Options::max_steps`](crate::Options::max_steps).
    StepLimit,
    /// It reached [`Options::max_tape`](crate::Options::max_tape).
    TapeLimit,
    /// The system refused memory for a tape that is within that limit.
    OutOfMemory,
}

/// Why a program was not compiled, or not run to an [`Ending`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The source has errors or does not suit the dialect, or this machine lacks the engine.
    #[error("{0}")]
    Refused(Report),
    /// Reading the program's input failed.
    #[error("cannot read the program's input")]
    Input(#[source] io::Error),
    /// Writing the program's output failed.
    #[error("cannot write the program's output")]
    Output(#[source] io::Error),
}

/// Messages for people, with the source lines that they are about. Their wording may change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// Whole lines, with terminal colours.
    pub(crate) styled: String,
    pub(crate) marks: Vec<Mark>,
}

impl Report {
    pub(crate) fn located(source: &Source, diagnostics: &[Diagnostic]) -> Self {
        let mut text = Ansi::new(Vec::new());
        source.render(diagnostics, &mut text).expect("memory takes any text");
        let styled = String::from_utf8_lossy(&text.into_inner()).into_owned();
        Self { styled, marks: diagnostics.iter().flat_map(|it| source.marks(it)).collect() }
    }

    /// An error that is about no place in particular.
    pub(crate) fn error(message: impl fmt::Display) -> Self {
        let red = anstyle::AnsiColor::BrightRed.on_default().bold();
        Self { styled: format!("{red}error{red:#}: {message}\n"), marks: Vec::new() }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(anstream::adapter::strip_str(&self.styled).to_string().trim_end())
    }
}
