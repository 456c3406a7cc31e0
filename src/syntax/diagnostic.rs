//! Errors and warnings about a place in a source text.

use codespan_reporting::diagnostic::{self as codespan, Label, Severity};
use tapesmith_passes::span::Span;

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
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, message: message.into(), span, help: None, earlier: None }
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

    pub(super) fn to_codespan(&self) -> codespan::Diagnostic<()> {
        let here = (self.span != Span::default()).then(|| Label::primary((), self.span.range()));
        let earlier = self.earlier.map(|span| Label::secondary((), span.range()));
        codespan::Diagnostic::new(self.severity)
            .with_message(&self.message)
            .with_labels_iter(here)
            .with_labels_iter(earlier.map(|label| label.with_message("first defined here")))
            .with_notes_iter(self.help.iter().map(|help| format!("help: {help}")))
    }
}
