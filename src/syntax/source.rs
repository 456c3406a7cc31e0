//! A source file as text, with plain line ends and punctuation.

use std::ops::Range;
use std::sync::OnceLock;

use tapesmith_passes::span::Span;

use super::Decoded;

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

    /// Makes spaces, quotes and minus signs ASCII, except in a string between ASCII quotes.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        // DOS ended its text files with a Ctrl-Z.
        let text = text.trim_end_matches('\x1a');
        if text.is_ascii() {
            return Self::verbatim(name, text);
        }
        let mut cleaned = String::with_capacity(text.len());
        for mut line in text.split_inclusive(['\n', '\r']) {
            while let Some(string) = first_string(line) {
                cleaned.extend(line[..string.start].chars().filter_map(plain));
                cleaned += &line[string.clone()];
                line = &line[string.end..];
            }
            cleaned.extend(line.chars().filter_map(plain));
        }
        Self::verbatim(name, &cleaned)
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
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.text) == (&other.name, &other.text)
    }
}

impl Eq for Source {}

/// Where the line's first string stands, with its quotes. The quote in `'"'` or `'\"'` opens none.
fn first_string(line: &str) -> Option<Range<usize>> {
    let opens = |&(at, _): &(usize, _)| !line[..at].ends_with(['\'', '\\']);
    let (start, _) = line.match_indices('"').find(opens)?;
    let mut bytes = line.bytes().enumerate().skip(start + 1);
    loop {
        match bytes.next()? {
            (last, b'"') => return Some(start..last + 1),
            (_, b'\\') => _ = bytes.next(),
            _ => {}
        }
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
