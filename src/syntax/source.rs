//! A source file as text with plain line ends and punctuation, and diagnostics drawn on it.

use std::borrow::Cow;
use std::io;
use std::sync::OnceLock;

use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::termcolor::{NoColor, WriteColor};
use codespan_reporting::term::{self, DisplayStyle};
use tapesmith_passes::span::Span;

use super::text::Text;
use super::{Decoded, Diagnostic};

/// A message does not quote a line that has more bytes than this.
const LONGEST_QUOTED_LINE: usize = 400;

/// Its lines end in `\n`. Spans point into this text, not into the file's bytes.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    newlines: OnceLock<Vec<u32>>,
}

impl Source {
    /// From a file's bytes, in any encoding that [`Decoded`] takes.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Self {
        Self::new(name, &Decoded::new(bytes.to_vec()).text())
    }

    /// Makes spaces, quotes and minus signs ASCII.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        // DOS ended its text files with a Ctrl-Z.
        let text: String = text.trim_end_matches('\x1a').chars().filter_map(plain).collect();
        Self::verbatim(name, &text)
    }

    /// Changes only the line ends. It is for brainfuck, where a dash must not become a command.
    pub fn verbatim(name: impl Into<String>, text: &str) -> Self {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        Self { name: name.into(), text, newlines: OnceLock::new() }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line, from 1, on which the span starts.
    pub fn line_of(&self, span: Span) -> usize {
        let find = || self.text.match_indices('\n').map(|(at, _)| at as u32).collect();
        1 + self.newlines.get_or_init(find).partition_point(|&at| at < span.start)
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = Text<'_>> {
        self.text.split_terminator('\n').scan(0, |start, line| {
            let text = Text::new(line, *start);
            *start += line.len() + 1;
            Some(text)
        })
    }

    pub fn render(&self, diagnostics: &[Diagnostic], out: &mut dyn WriteColor) -> io::Result<()> {
        if diagnostics.is_empty() {
            return Ok(());
        }
        let file = SimpleFile::new(&self.name, self.printable());
        for diagnostic in diagnostics {
            let mut spans = diagnostic.earlier.into_iter().chain([diagnostic.span]);
            let quotable = spans.all(|span| self.line_length(span) <= LONGEST_QUOTED_LINE);
            let display_style = if quotable { DisplayStyle::Rich } else { DisplayStyle::Medium };
            let config = term::Config { display_style, ..term::Config::default() };
            term::emit_to_write_style(out, &config, &file, &diagnostic.to_codespan())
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

    /// The same length, without the characters that would drive a terminal.
    fn printable(&self) -> Cow<'_, str> {
        let drives = |c: char| c.is_ascii_control() && !matches!(c, '\n' | '\t');
        match self.text.contains(drives) {
            true => self.text.replace(drives, "?").into(),
            false => self.text.as_str().into(),
        }
    }

    fn line_length(&self, span: Span) -> usize {
        let (before, after) = self.text.split_at_checked(span.start as usize).unwrap_or_default();
        let length = |part: Option<&str>| part.map_or(0, str::len);
        length(before.rsplit('\n').next()) + length(after.split('\n').next())
    }
}

/// Undoes what word processors and web pages do to typed characters.
fn plain(character: char) -> Option<char> {
    Some(match character {
        _ if character.is_ascii() => character,
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' => return None,
        '‘' | '’' | '‚' | '′' => '\'',
        '“' | '”' | '„' => '"',
        '−' | '–' | '—' | '\u{2010}'..='\u{2012}' => '-',
        _ if character.is_whitespace() => ' ',
        _ => character,
    })
}
