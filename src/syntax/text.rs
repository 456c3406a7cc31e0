//! A piece of the source that knows its place, and is consumed from the front.

use std::fmt;
use std::num::IntErrorKind;
use std::ops::RangeInclusive;

use tapesmith_passes::span::Span;

use super::{Diagnostic, Source};

/// A message quotes no more characters than this.
const LONGEST_QUOTE: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Text<'s> {
    pub text: &'s str,
    pub span: Span,
}

pub fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl Source {
    pub(super) fn lines(&self) -> impl Iterator<Item = Text<'_>> {
        self.text().split_terminator('\n').scan(0, |start, line| {
            let text = Text::new(line, *start);
            *start += line.len() + 1;
            Some(text)
        })
    }
}

impl<'s> Text<'s> {
    pub fn new(text: &'s str, start: usize) -> Self {
        Self { text, span: Span::new(start, start + text.len()) }
    }

    pub fn is_empty(self) -> bool {
        self.text.is_empty()
    }

    pub fn peek(self) -> Option<char> {
        self.text.chars().next()
    }

    /// Takes this many bytes off the front.
    pub fn take(&mut self, length: usize) -> Self {
        let (front, rest) = self.text.split_at(length);
        let start = self.span.start as usize;
        *self = Self::new(rest, start + length);
        Self::new(front, start)
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> Self {
        self.take(self.text.find(|character| !wanted(character)).unwrap_or(self.text.len()))
    }

    pub fn take_character(&mut self) -> Self {
        self.take(self.peek().map_or(0, char::len_utf8))
    }

    /// Letters, digits and underscores.
    pub fn take_word(&mut self) -> Self {
        self.take_while(is_word_character)
    }

    /// Everything up to the next space.
    pub fn take_field(&mut self) -> Self {
        self.take_while(|character| !character.is_whitespace())
    }

    /// What looks like a number, if one comes next: it starts with a digit, or a minus and a digit.
    pub fn take_number(&mut self) -> Option<Self> {
        let unsigned = self.text.strip_prefix('-').unwrap_or(self.text);
        let after = unsigned.trim_start_matches(is_word_character);
        let is_number = unsigned.starts_with(|first: char| first.is_ascii_digit());
        is_number.then(|| self.take(self.text.len() - after.len()))
    }

    pub fn take_prefix(&mut self, prefix: &str) -> Option<Self> {
        self.text.starts_with(prefix).then(|| self.take(prefix.len()))
    }

    pub fn skip_spaces(&mut self) {
        self.take_while(char::is_whitespace);
    }

    pub fn trimmed(mut self) -> Self {
        self.skip_spaces();
        self.take(self.text.trim_end().len())
    }

    /// What stands before the comment that `marker` starts.
    pub fn without_comment(mut self, marker: char) -> Self {
        self.take_while(|character| character != marker).trimmed()
    }

    /// Which of the words this is, in either case.
    pub fn among(self, words: impl IntoIterator<Item = &'static str>) -> Option<&'static str> {
        words.into_iter().find(|word| word.eq_ignore_ascii_case(self.text))
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span, message)
    }

    /// Decimal, `0x` or `0b`, with an optional minus.
    pub fn integer(self) -> Result<i128, Diagnostic> {
        let unsigned = self.text.strip_prefix('-');
        let digits = unsigned.unwrap_or(self.text);
        let magnitude = match digits.split_at_checked(2) {
            Some(("0x" | "0X", digits)) => magnitude(digits, 16),
            Some(("0b" | "0B", digits)) => magnitude(digits, 2),
            _ => magnitude(digits, 10),
        };
        let magnitude = magnitude.ok_or_else(|| self.error(format!("{self} is not a number")))?;
        Ok(if unsigned.is_some() { -magnitude } else { magnitude })
    }

    /// An integer that has to fit what `room` describes.
    pub fn integer_in(self, range: RangeInclusive<i128>, room: &str) -> Result<i128, Diagnostic> {
        let (integer, (least, most)) = (self.integer()?, range.clone().into_inner());
        match range.contains(&integer) {
            true => Ok(integer),
            false => Err(self.error(format!("{self} does not fit {room}, {least} to {most}"))),
        }
    }
}

/// The value of the digits; one too large for any range is cut down to one that still is.
pub fn magnitude(digits: &str, radix: u32) -> Option<i128> {
    match i128::from_str_radix(digits, radix) {
        _ if digits.starts_with(['+', '-']) => None,
        Ok(value) => Some(value),
        Err(error) => (*error.kind() == IntErrorKind::PosOverflow).then_some(i128::MAX),
    }
}

/// As a message quotes it.
impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("`")?;
        let mut characters = self.text.chars();
        for character in characters.by_ref().take(LONGEST_QUOTE) {
            match character.is_control() {
                true => write!(f, "{}", character.escape_default())?,
                false => write!(f, "{character}")?,
            }
        }
        f.write_str(if characters.next().is_some() { "...`" } else { "`" })
    }
}
