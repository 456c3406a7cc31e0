//! Reading brainfuck: comments go, and brackets are checked.

use std::sync::{Arc, OnceLock};

use super::runs::Runs;
use crate::brainfuck::{Command, to_text};
use crate::span::Span;

pub const MAX_SOURCE_BYTES: usize = 256 << 20;

/// How many unmatched brackets one error lists.
const MAX_UNMATCHED: usize = 50;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ParseError {
    #[error("the source is larger than the limit of 256 MiB of brainfuck")]
    TooLarge,
    /// The first 50, in order: each is `Open` or `Close`, with its place in the text.
    #[error("unmatched `{}` at byte {}", char::from(.0[0].0 as u8), .0[0].1.start)]
    Unmatched(Vec<(Command, Span)>),
}

/// Commands whose brackets match.
#[derive(Clone, Debug)]
pub struct Code {
    runs: Arc<Runs>,
    /// The optimising engines need neither of these.
    commands: OnceLock<Vec<Command>>,
    partners: OnceLock<Vec<u32>>,
}

impl Code {
    /// Reads any bytes. A first line that starts with `#!` is skipped.
    pub fn parse(text: &[u8]) -> Result<Self, ParseError> {
        if text.len() > MAX_SOURCE_BYTES {
            return Err(ParseError::TooLarge);
        }
        let runs = Runs::new(&text[code_start(text)..], true).ok_or_else(|| unmatched(text))?;
        Ok(Self { runs: Arc::new(runs), commands: OnceLock::new(), partners: OnceLock::new() })
    }

    /// The spans of an error are indices into `commands`.
    pub fn from_commands(commands: Vec<Command>) -> Result<Self, ParseError> {
        let program = Self::parse(to_text(&commands).as_bytes())?;
        Ok(Self { commands: commands.into(), ..program })
    }

    pub fn commands(&self) -> &[Command] {
        self.commands.get_or_init(|| self.runs.commands())
    }

    /// Without `merged`, every command is a run of its own.
    pub(crate) fn runs(&self, merged: bool) -> Arc<Runs> {
        if merged {
            return self.runs.clone();
        }
        let single = Runs::new(to_text(self.commands()).as_bytes(), false);
        Arc::new(single.expect("the brackets were checked"))
    }

    /// The index of the bracket that matches the one at index `bracket`.
    pub fn partner(&self, bracket: usize) -> usize {
        self.partners.get_or_init(|| partners(self.commands()))[bracket] as usize
    }
}

/// Where in `text` each command of [`Code::parse`] stands.
pub fn command_offsets(text: &[u8]) -> Vec<u32> {
    located_commands(text).map(|(offset, _)| offset as u32).collect()
}

/// Where the code starts: after the first line, if that begins with `#!`.
pub fn code_start(text: &[u8]) -> usize {
    let line = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text);
    if line.starts_with(b"#!") {
        memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())
    } else {
        0
    }
}

fn located_commands(text: &[u8]) -> impl Iterator<Item = (usize, Command)> {
    let code = text.iter().enumerate().skip(code_start(text));
    code.filter_map(|(offset, &byte)| Some((offset, Command::from_byte(byte)?)))
}

fn partners(commands: &[Command]) -> Vec<u32> {
    let mut partners = vec![0; commands.len()];
    let mut open = Vec::new();
    for (index, &command) in commands.iter().enumerate() {
        match command {
            Command::Open => open.push(index as u32),
            Command::Close => {
                let start = open.pop().expect("the brackets were checked");
                partners[index] = start;
                partners[start as usize] = index as u32;
            }
            _ => {}
        }
    }
    partners
}

fn unmatched(text: &[u8]) -> ParseError {
    let mut open = Vec::new();
    let mut closes = Vec::new();
    for (offset, command) in located_commands(text) {
        match command {
            Command::Open => open.push(offset as u32),
            Command::Close if open.pop().is_none() => closes.push(offset as u32),
            _ => {}
        }
    }
    let closes = closes.into_iter().map(|offset| (Command::Close, offset));
    let opens = open.into_iter().map(|offset| (Command::Open, offset));
    let located = |(bracket, start)| (bracket, Span { start, end: start + 1 });
    ParseError::Unmatched(closes.chain(opens).take(MAX_UNMATCHED).map(located).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skips_comments_and_an_interpreter_line() {
        let text = b"#!/bin/run --x [\na+[b-].";
        let program = Code::parse(text).unwrap();
        assert_eq!(to_text(program.commands()), "+[-].");
        assert_eq!(command_offsets(text), [18, 19, 21, 22, 23]);
        assert_eq!((program.partner(1), program.partner(3)), (3, 1));
    }

    #[test]
    fn locates_every_unmatched_bracket() {
        let expected = vec![(Command::Close, Span::new(2, 3)), (Command::Open, Span::new(4, 5))];
        assert_eq!(Code::parse(b"a+] [[]").unwrap_err(), ParseError::Unmatched(expected));
    }
}
