//! Diagnostics as an editor shows them: underlined in place, by line and column.

use serde::Serialize;
use tapesmith_passes::span::Span;

use super::{Diagnostic, Source};

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Mark {
    is_error: bool,
    message: String,
    range: [Position; 2],
}

/// A line from 1, and a column from 0 in UTF-16 units, as editors count them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
struct Position(usize, usize);

impl Source {
    /// One for each place in this file that the diagnostic points at.
    pub(crate) fn marks(&self, diagnostic: &Diagnostic) -> Vec<Mark> {
        let help = diagnostic.help.as_ref().map(|help| format!("\nhelp: {help}"));
        let message = diagnostic.message.clone() + &help.unwrap_or_default();
        let here = diagnostic.excerpts.iter().filter(|excerpt| excerpt.file.is_none());
        let remarks = here.map(|it| (it.span, format!("{}: {}", it.remark, diagnostic.message)));
        let places = [(diagnostic.span, message)].into_iter().chain(remarks);
        let mark = |(span, message): (Span, String)| Mark {
            is_error: diagnostic.is_error(),
            message,
            range: [span.start, span.end].map(|offset| self.position(offset)),
        };
        places.filter(|&(span, _)| span != Span::default()).map(mark).collect()
    }

    fn position(&self, offset: u32) -> Position {
        let before = self.text().get(..offset as usize).unwrap_or_default();
        let column = before.rsplit('\n').next().unwrap_or_default().encode_utf16().count();
        Position(self.line_of(Span { start: offset, end: offset }), column)
    }
}
