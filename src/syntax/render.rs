//! Draws diagnostics with the source lines that they are about.

use std::borrow::Cow;
use std::{io, ptr};

use codespan_reporting::diagnostic::{self as codespan, Label};
use codespan_reporting::files::SimpleFiles;
use codespan_reporting::term::termcolor::{NoColor, WriteColor};
use codespan_reporting::term::{self, DisplayStyle};
use tapesmith_passes::span::Span;

use super::{Diagnostic, Source};

/// A message does not quote a line that has more bytes than this.
const LONGEST_QUOTED_LINE: usize = 400;

impl Source {
    pub fn render(&self, diagnostics: &[Diagnostic], out: &mut dyn WriteColor) -> io::Result<()> {
        let mut files = Files { sources: Vec::new(), texts: SimpleFiles::new() };
        for diagnostic in diagnostics {
            let mut quotable = true;
            let mut locate = |source, span: Span| {
                quotable &= Source::line_length(source, span) <= LONGEST_QUOTED_LINE;
                (files.id(source), span.range())
            };
            let mut labels = Vec::new();
            if diagnostic.span != Span::default() {
                let (file, range) = locate(self, diagnostic.span);
                labels.push(Label::primary(file, range));
            }
            let earlier = diagnostic.earlier.map(|span| (self, span, "first defined here"));
            let excerpts = diagnostic.excerpts.iter();
            let excerpts =
                excerpts.map(|it| (it.file.as_deref().unwrap_or(self), it.span, it.remark));
            for (source, span, remark) in earlier.into_iter().chain(excerpts) {
                let (file, range) = locate(source, span);
                labels.push(Label::secondary(file, range).with_message(remark));
            }
            let drawn = codespan::Diagnostic::new(diagnostic.severity)
                .with_message(&diagnostic.message)
                .with_labels(labels)
                .with_notes_iter(diagnostic.help.iter().map(|help| format!("help: {help}")));
            let display_style = if quotable { DisplayStyle::Rich } else { DisplayStyle::Medium };
            let config = term::Config { display_style, ..term::Config::default() };
            term::emit_to_write_style(out, &config, &files.texts, &drawn)
                .map_err(io::Error::other)?;
        }
        Ok(())
    }

    /// [`Self::render`] without colour.
    pub fn render_plain(&self, diagnostics: &[Diagnostic]) -> String {
        let mut out = NoColor::new(Vec::new());
        self.render(diagnostics, &mut out).expect("spans are in the text");
        String::from_utf8_lossy(&out.into_inner()).into_owned()
    }

    fn line_length(&self, span: Span) -> usize {
        let (before, after) = self.text().split_at_checked(span.start as usize).unwrap_or_default();
        let length = |part: Option<&str>| part.map_or(0, str::len);
        length(before.rsplit('\n').next()) + length(after.split('\n').next())
    }
}

/// The files that have been quoted so far. An index in `sources` is an id in `texts`.
struct Files<'a> {
    sources: Vec<&'a Source>,
    texts: SimpleFiles<Cow<'a, str>, Cow<'a, str>>,
}

impl<'a> Files<'a> {
    fn id(&mut self, source: &'a Source) -> usize {
        self.sources.iter().position(|&known| ptr::eq(known, source)).unwrap_or_else(|| {
            self.sources.push(source);
            self.texts.add(printable(source.name()), printable(source.text()))
        })
    }
}

/// The same length, without the characters that would drive a terminal.
fn printable(text: &str) -> Cow<'_, str> {
    let drives = |c: char| c.is_ascii_control() && !matches!(c, '\n' | '\t');
    if text.contains(drives) { text.replace(drives, "?").into() } else { text.into() }
}
