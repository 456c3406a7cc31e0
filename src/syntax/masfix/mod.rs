//! Reads Masfix, with its macro layer.
//!
//! ```text
//! file --lexer--> tokens --expand--> tokens with no directive --assemble--> instructions
//! ```
//!
//! The stages are interleaved. A file is assembled when its expansion ends, so included code comes
//! first; the body of a compile-time call is assembled and run as soon as it is expanded.

mod assemble;
mod compile_time;
mod directives;
mod expand;
mod include;
mod instruction;
mod lexer;
mod names;
mod namespaces;
mod origins;
mod uses;

use tapesmith_passes::lang::masfix::MasfixProgram;

use super::context::MOST_REPORTS;
use super::{Context, Diagnostic, Options, Source};
use lexer::Symbols;
use origins::{Origins, Place};

/// How deep macro uses, namespaces and includes may nest. It is the author's compiler's figure.
const MAX_DEPTH: usize = 1024;
/// The most tokens in a file, and the most that macros may handle: enough for a program of the
/// greatest length, and reached within a second by one that grows without end.
const MAX_TOKENS: usize = 10_000_000;
/// The most instructions that all compile-time calls together may run, about a second's worth.
const MAX_COMPILE_TIME_STEPS: u64 = 50_000_000;
/// The most bytes that they may print.
const MAX_COMPILE_TIME_OUTPUT: usize = 1 << 20;

/// Errors go to `cx`. With any, the program is only a part, and is not to be used.
pub fn parse(cx: &mut Context, source: &Source, options: &Options) -> MasfixProgram {
    let mut session =
        Session { cx, symbols: Symbols::default(), origins: Origins::new(source), stopped: false };
    expand::expand(&mut session, options)
}

/// What all stages share.
struct Session<'a> {
    cx: &'a mut Context,
    symbols: Symbols,
    origins: Origins<'a>,
    /// Set at a limit, or when no more errors can be shown.
    stopped: bool,
}

/// Proof that an error has been reported.
#[derive(Clone, Copy, Debug)]
struct Reported;

impl Session<'_> {
    /// Reports a diagnostic whose span is in the file that `place` is in.
    fn report(&mut self, place: Place, diagnostic: Diagnostic) -> Reported {
        if !self.stopped && !self.cx.has_enough(&diagnostic) {
            self.cx.report(self.origins.trace(place.origin, diagnostic));
            self.stopped = self.cx.error_count() > MOST_REPORTS;
        }
        Reported
    }

    fn error(&mut self, place: Place, message: impl Into<String>) -> Reported {
        self.report(place, Diagnostic::error(place.span, message))
    }

    fn error_with_help(
        &mut self,
        place: Place,
        message: impl Into<String>,
        help: &str,
    ) -> Reported {
        self.report(place, Diagnostic::error(place.span, message).with_help(help))
    }

    fn defined_twice(&mut self, what: &str, place: Place, first: Place) -> Reported {
        let mut error = Diagnostic::error(place.span, format!("{what} is defined twice"));
        error.excerpts.extend(self.origins.excerpts(first, "first defined here"));
        self.report(place, error)
    }

    /// Reports that a limit is reached, which ends the reading.
    fn stop(&mut self, place: Place, message: String) -> Reported {
        let reported = self.error(place, message);
        self.stopped = true;
        reported
    }
}
