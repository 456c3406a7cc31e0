//! A brainfuck file. It stays bytes, and is decoded only to be shown.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use tapesmith_passes::brainfuck::Command;
use tapesmith_passes::brainfuck::{Code, command_offsets};
use tapesmith_passes::brainfuck::{ParseError, code_start};
use tapesmith_passes::span::Span;

use crate::syntax::{Diagnostic, Source};
use crate::{Error, Options, Report};

const DASHES: [char; 6] = ['−', '–', '—', '\u{2010}', '\u{2011}', '\u{2012}'];

pub struct Brainfuck {
    pub name: String,
    pub program: Code,
    /// What follows the first `!`, under [`Options::bang`].
    pub data: Option<Vec<u8>>,
    /// The file up to there, in an encoding that leaves ASCII as it is.
    text: Vec<u8>,
}

impl Brainfuck {
    pub fn parse(name: &str, bytes: Vec<u8>, options: &Options) -> Result<Self, Error> {
        // In UTF-16, half of a comment's character can be the byte of a command.
        let mut text = match Encoding::for_bom(&bytes) {
            Some((encoding, _)) if encoding != UTF_8 => encoding.decode(&bytes).0.as_bytes().into(),
            _ => bytes,
        };
        if !options.skip_shebang {
            disarm_shebang(&mut text);
        }
        let data = options.bang.then(|| split_off_data(&mut text)).flatten();
        match Code::parse(&text) {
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
        if self.text.is_ascii() || !self.text.windows(2).any(touches_code) {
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

    /// For each `#`, the index of the command that follows it.
    pub fn hashes(&self) -> Vec<usize> {
        let (mut hashes, mut commands) = (Vec::new(), 0);
        for &byte in &self.text[code_start(&self.text)..] {
            hashes.extend((byte == b'#').then_some(commands));
            commands += usize::from(Command::from_byte(byte).is_some());
        }
        hashes
    }
}

/// Blanks the `#` of a first line that the reader would skip, so that its commands count.
fn disarm_shebang(text: &mut [u8]) {
    let line_length = code_start(text);
    if let Some(hash) = text[..line_length].iter_mut().find(|byte| **byte == b'#') {
        *hash = b' ';
    }
}

/// Cuts `text` off at its first `!`, and gives what followed.
fn split_off_data(text: &mut Vec<u8>) -> Option<Vec<u8>> {
    let start = code_start(text);
    let bang = start + text[start..].iter().position(|&byte| byte == b'!')?;
    Some(text.drain(bang..).skip(1).collect())
}

/// Both encodings leave ASCII as it is, so the text has the same commands as the bytes.
fn decode(name: &str, bytes: &[u8]) -> Source {
    let encoding = if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    Source::verbatim(name, &encoding.decode(bytes).0)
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
