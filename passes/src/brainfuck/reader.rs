//! Reading brainfuck: comments go, and brackets are checked.

use std::sync::{Arc, OnceLock};

use super::brackets::{Partners, Unmatched, match_brackets};
use super::runs::Runs;
use crate::brainfuck::{Command, commands, to_text};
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

/// A text whose brackets match.
#[derive(Clone, Debug)]
pub struct Code {
    text: Arc<Vec<u8>>,
    runs: Arc<Runs>,
    /// Made on demand, since the engines need neither.
    commands: OnceLock<Vec<Command>>,
    partners: OnceLock<Partners>,
}

impl Code {
    /// Reads any bytes. A first line that starts with `#!` is skipped.
    pub fn parse(text: &[u8]) -> Result<Self, ParseError> {
        Self::parse_shared(Arc::new(text.to_vec()))
    }

    /// [`Self::parse`] without the copy, which for megabytes takes as long as all the rest.
    pub fn parse_shared(text: Arc<Vec<u8>>) -> Result<Self, ParseError> {
        if text.len() > MAX_SOURCE_BYTES {
            return Err(ParseError::TooLarge);
        }
        let runs = Runs::new(&text[code_start(&text)..], true).ok_or_else(|| unmatched(&text))?;
        let (commands, partners) = (OnceLock::new(), OnceLock::new());
        Ok(Self { text, runs: Arc::new(runs), commands, partners })
    }

    /// The spans of an error are indices into `commands`.
    pub fn from_commands(commands: Vec<Command>) -> Result<Self, ParseError> {
        let program = Self::parse_shared(to_text(&commands).into_bytes().into())?;
        Ok(Self { commands: commands.into(), ..program })
    }

    /// The text as it was given, with its comments.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub fn commands(&self) -> &[Command] {
        self.commands.get_or_init(|| commands(&self.text[code_start(&self.text)..]))
    }

    /// Without `merged`, every command is a run of its own.
    pub(crate) fn runs(&self, merged: bool) -> Arc<Runs> {
        if merged {
            return self.runs.clone();
        }
        let single = Runs::new(&self.text[code_start(&self.text)..], false);
        Arc::new(single.expect("the brackets were checked"))
    }

    /// The index of the bracket that matches the one at index `bracket`.
    pub fn partner(&self, bracket: usize) -> usize {
        let partners = || Partners::of(self.commands()).expect("the brackets were checked");
        self.partners.get_or_init(partners).get(bracket)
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

fn unmatched(text: &[u8]) -> ParseError {
    let located = located_commands(text).map(|(offset, command)| (offset as u32, command));
    let Unmatched { closes, opens } = match_brackets(located, |_, _| {});
    let closes = closes.into_iter().map(|offset| (Command::Close, offset));
    let opens = opens.into_iter().map(|offset| (Command::Open, offset));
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
