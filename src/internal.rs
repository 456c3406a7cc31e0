//! The tools behind the command line, for the project's other front ends.
//!
//! This is no part of the library's API: it may change in any release.

use tapesmith_passes::brainfuck::dialect::Dialect;

use crate::{Options, Report};

/// The dialect, with what the options leave open taken from `default`.
pub fn dialect(options: &Options, default: Dialect) -> Dialect {
    options.dialect(default)
}

pub fn report(source: &syntax::Source, diagnostics: &[syntax::Diagnostic]) -> Report {
    Report::located(source, diagnostics)
}

/// The report's messages with their places, for an editor.
pub fn marks(report: &Report) -> &[syntax::Mark] {
    &report.marks
}

pub mod debug {
    pub use crate::debug::*;
}

pub mod equiv {
    pub use crate::behaviour::*;
    pub use crate::equiv::*;
}

#[cfg(feature = "cli")]
pub mod fuzz {
    pub use crate::fuzz::*;
}

pub mod golf {
    pub use crate::golf::*;
}

pub mod pipeline {
    pub use crate::pipeline::*;
}

pub mod profile {
    pub use crate::profile::*;
}

pub mod site {
    pub use crate::site::*;
}

pub mod syntax {
    pub use crate::syntax::*;
}

pub mod tape_text {
    pub use crate::tape_text::*;
}
