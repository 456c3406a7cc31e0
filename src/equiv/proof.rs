//! How two programs were proved the same, and which parts of tapesmith that trusts.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Every input that can matter was run.
    Enumeration { runs: u64 },
    /// Symbolic execution came to the end of every path.
    EveryPath { paths: u64 },
    /// Symbolic execution showed that each byte read keeps some invariants.
    Induction { invariants: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Proof {
    pub method: Method,
    /// Whether brainfuck was taken in its folded form.
    pub folds: bool,
    /// Whether a source program was taken as micro assembly.
    pub lowers: bool,
    pub uses_sat: bool,
}

impl Proof {
    pub fn name(&self) -> &'static str {
        match self.method {
            Method::Enumeration { .. } => "enumeration",
            Method::EveryPath { .. } => "every-path",
            Method::Induction { .. } => "induction",
        }
    }

    /// What must be right for the proof to hold.
    pub fn rests_on(&self) -> Vec<&'static str> {
        let runs = matches!(self.method, Method::Enumeration { .. });
        let parts = [
            (runs, "the interpreters"),
            (self.lowers, "the lowering to micro assembly"),
            (self.folds, "the folding of brainfuck"),
            (!runs, "algebra on the input bytes"),
            (self.uses_sat, "the SAT solver"),
        ];
        parts.into_iter().filter_map(|(is_used, part)| is_used.then_some(part)).collect()
    }
}

/// It goes after "proved, ".
impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (how, count, unit) = match self.method {
            Method::Enumeration { runs } => ("running every possible read sequence", runs, "input"),
            Method::EveryPath { paths } => ("symbolic execution of every path", paths, "path"),
            Method::Induction { invariants } => {
                ("induction over the bytes read", invariants as u64, "invariant")
            }
        };
        write!(f, "by {how} ({})", plural(count, unit))
    }
}

pub(super) fn plural(count: u64, unit: &str) -> String {
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}
