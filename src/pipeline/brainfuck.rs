//! A brainfuck file. It stays bytes, and becomes a [`Source`] only to be shown.

use tapesmith_passes::brainfuck::Command;
use tapesmith_passes::brainfuck::{Code, command_offsets};
use tapesmith_passes::brainfuck::{ParseError, code_start};
use tapesmith_passes::span::Span;

use crate::syntax::{Decoded, Diagnostic, Source};
use crate::{Error, Options, Report};

const DASHES: [char; 6] = ['−', '–', '—', '\u{2010}', '\u{2011}', '\u{2012}'];

pub struct Brainfuck {
    pub name: String,
    pub program: Code,
    /// What follows the first `!`, under [`Options::bang`].
    pub data: Option<Vec<u8>>,
    /// The file up to there.
    text: Decoded,
}

impl Brainfuck {
    pub fn parse(name: &str, bytes: Vec<u8>, options: &Options) -> Result<Self, Error> {
        let mut text = Decoded::new(bytes);
        // Without its `#`, the reader takes the first line as code.
        if !options.skip_shebang && text.as_bytes().starts_with(b"#!") {
            text.blank(0);
        }
        let data =
            options.bang.then(|| text.split_off_input(code_start(text.as_bytes()))).flatten();
        match Code::parse_shared(text.share()) {
            Ok(program) => Ok(Self { name: name.to_owned(), program, data, text }),
            Err(ParseError::TooLarge) => Err(super::too_large(name)),
            Err(error) => Err(Error::Refused(unmatched(&decode(name, &text), error))),
        }
    }

    /// The text, and where each command stands in it.
    pub fn decode(&self) -> (Source, Vec<u32>) {
        let source = decode(&self.name, &self.text);
        let offsets = command_offsets(source.text().as_bytes());
        (source, offsets)
    }

    /// About the first typographic dash that stands among commands, where a word processor may
    /// have put it for `-` or `--`.
    pub fn warning(&self) -> Option<Report> {
        let is_code = |c: char| "+-<>[]".contains(c);
        // Most files that are not ASCII have an accent in a comment, and need no decoding.
        let touches_code =
            |pair: &[u8]| pair.iter().any(|&byte| is_code(byte.into())) && !pair.is_ascii();
        let bytes = self.text.as_bytes();
        if bytes.is_ascii() || !bytes.windows(2).any(touches_code) {
            return None;
        }
        let source = decode(&self.name, &self.text);
        let text = source.text();
        let (start, dash) = text.match_indices(DASHES).find(|&(start, dash)| {
            text[..start].ends_with(is_code) || text[start + dash.len()..].starts_with(is_code)
        })?;
        let message = format!("the typographic dash `{dash}` is a comment, not the command `-`");
        let warning = Diagnostic::warning(Span::new(start, start + dash.len()), message);
        Some(Report::located(&source, &[warning]))
    }

    /// An error at the command with this index.
    pub fn error_at(&self, command: usize, message: String) -> Report {
        let (source, offsets) = self.decode();
        let span = Span { start: offsets[command], end: offsets[command] + 1 };
        Report::located(&source, &[Diagnostic::error(span, message)])
    }

    /// For each `#`, the index of the command that follows it.
    pub fn hashes(&self) -> Vec<usize> {
        let (mut hashes, mut commands) = (Vec::new(), 0);
        let bytes = self.text.as_bytes();
        for &byte in &bytes[code_start(bytes)..] {
            hashes.extend((byte == b'#').then_some(commands));
            commands += usize::from(Command::from_byte(byte).is_some());
        }
        hashes
    }
}

fn decode(name: &str, text: &Decoded) -> Source {
    Source::verbatim(name, &text.text())
}

/// Decoding moves the brackets, so they are looked for again in the decoded text.
fn unmatched(source: &Source, in_bytes: ParseError) -> Report {
    let Err(ParseError::Unmatched(brackets)) = Code::parse(source.text().as_bytes()) else {
        return Report::error(format_args!("{}: {in_bytes}", source.name()));
    };
    let diagnostic = |(bracket, span)| match bracket {
        Command::Open => Diagnostic::error(span, "unmatched `[`: no `]` closes this loop"),
        _ => Diagnostic::error(span, "unmatched `]`: no loop is open here"),
    };
    Report::located(source, &brackets.into_iter().map(diagnostic).collect::<Vec<_>>())
}
