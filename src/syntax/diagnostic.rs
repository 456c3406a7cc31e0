//! Errors and warnings about a place in a source text.

use std::sync::Arc;

use codespan_reporting::diagnostic::Severity;
use tapesmith_passes::span::Span;

use super::Source;

/// Longer names get no suggestion: comparing them takes quadratic time.
const LONGEST_GUESS: usize = 64;
/// A generated file may have a million labels, and comparing with all would take most of a minute.
const MOST_CANDIDATES: usize = 5_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The default span if the message is about the whole file.
    pub span: Span,
    pub help: Option<String>,
    /// Where what the message speaks of was first defined.
    pub earlier: Option<Span>,
    /// Other places that it is about, such as the line of a macro's body.
    pub excerpts: Vec<Excerpt>,
}

/// A place that a diagnostic quotes, with a remark.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    /// An included file, or `None` for the program's own.
    pub file: Option<Arc<Source>>,
    pub span: Span,
    pub remark: &'static str,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        let (severity, message) = (Severity::Error, message.into());
        Self { severity, message, span, help: None, earlier: None, excerpts: Vec::new() }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    pub(super) fn note(message: impl Into<String>) -> Self {
        Self { severity: Severity::Note, ..Self::error(Span::default(), message) }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Keeps the help that there is already.
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: self.help.or(Some(help.into())), ..self }
    }

    /// Offers the candidate that `written` is most likely a slip for, if any is near.
    pub(super) fn suggesting<'c>(
        mut self,
        written: &str,
        candidates: impl IntoIterator<Item = &'c str>,
    ) -> Self {
        if written.len() > LONGEST_GUESS {
            return self;
        }
        // One edit is allowed for every three characters.
        let (written, slips) = (written.to_lowercase(), written.len().div_ceil(3));
        let nearest = candidates
            .into_iter()
            .take(MOST_CANDIDATES)
            .filter(|candidate| candidate.len().abs_diff(written.len()) <= slips)
            .map(|candidate| (strsim::osa_distance(&written, &candidate.to_lowercase()), candidate))
            .filter(|&(distance, _)| distance <= slips && distance < written.len())
            .min_by_key(|&(distance, _)| distance);
        if let Some((_, candidate)) = nearest {
            self.message += &format!("; did you mean `{candidate}`?");
        }
        self
    }
}
