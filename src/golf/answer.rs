//! What `golf` tells its caller: answers, how far each is known to be right, and notes.

use std::fmt;

use tapesmith_passes::brainfuck::Command;

use crate::equiv::Proof;

#[derive(Clone, Debug)]
pub struct Answer {
    pub commands: Vec<Command>,
    pub assurance: Assurance,
}

/// How far an answer is known to behave as the program does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assurance {
    /// The task has only these inputs, and all were run.
    EveryInput {
        inputs: u64,
    },
    Proved(Proof),
    /// No difference showed on these inputs, and there are others.
    Tested {
        inputs: u64,
        longest: usize,
    },
    /// Some run did not end. The answer differs from the program only by exact steps.
    Unfinished {
        agreed_bytes: usize,
    },
}

impl Assurance {
    pub fn is_proof(self) -> bool {
        matches!(self, Self::EveryInput { .. } | Self::Proved(_))
    }
}

impl fmt::Display for Assurance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::EveryInput { inputs: 1 } => f.write_str("proved, by running the only input"),
            Self::EveryInput { inputs } => write!(f, "proved, by running all {inputs} inputs"),
            Self::Proved(proof) => write!(f, "proved, {proof}"),
            Self::Tested { inputs, longest } => {
                write!(f, "only tested, on {inputs} inputs of up to {longest} bytes")
            }
            Self::Unfinished { agreed_bytes } => write!(
                f,
                "only tested: a run did not end, and its first {agreed_bytes} bytes were compared; \
                 only exact changes were made"
            ),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Note {
    /// No tape was asked for, and the program needs cells left of its first.
    NeedsTwoWayTape,
    /// The program faults or hangs on some of the inputs tried.
    Unspecified { inputs: usize },
    /// The compiled program goes wrong on a long input, so inputs are kept to this length.
    LengthLimited { length: usize },
    /// Tests say nothing of these loops.
    UnreachedLoops { count: usize },
    /// The search found shorter programs, but none that could be shown to be right.
    CannotVerify,
    /// The first answer already takes longer than the site allows.
    TooSlowForSite,
    /// The search takes no program that is so long or so slow.
    TooLargeToSearch,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NeedsTwoWayTape => {
                f.write_str("the program goes left of its first cell, so the result may too")
            }
            Self::Unspecified { inputs } => write!(
                f,
                "the program faults or hangs on {inputs} of the inputs tried, and from there on \
                 the result may do anything; check --cell, --eof and --tape"
            ),
            Self::LengthLimited { length } => write!(
                f,
                "the compiled program outgrows the dialect on long inputs, so the result is held to \
                 those of up to {length} bytes"
            ),
            Self::UnreachedLoops { count } => write!(
                f,
                "no input tried enters {count} of the loops, so only proved steps are taken; \
                 give an --input that enters them, or a smaller --alphabet or --max-length"
            ),
            Self::CannotVerify => f.write_str(
                "shorter programs pass the tests but could not be shown to be right, so from here \
                 on only the code ahead of the first input is searched",
            ),
            Self::TooSlowForSite => {
                f.write_str("the program already runs more commands than the site has time for")
            }
            Self::TooLargeToSearch => f.write_str("the program is too long or too slow to search"),
        }
    }
}
