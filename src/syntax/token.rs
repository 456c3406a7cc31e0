//! What the lexers give the grammars, and messages for what the grammars refuse.

use lalrpop_util::ParseError;
use tapesmith_passes::lang::masfix::{Condition, Operator};
use tapesmith_passes::span::Span;

use super::Diagnostic;
use super::text::Text;

/// No instruction has nearly so many, so the rest of a line cannot change its first error.
pub const MOST_TOKENS: usize = 32;
/// A longer list of what could have come next helps nobody.
const MOST_ALTERNATIVES: usize = 8;

#[derive(Clone, Copy, Debug)]
pub enum Token<'s> {
    /// A keyword or a symbol, as the grammar spells it.
    Fixed(&'static str),
    Register(u8),
    Number(Text<'s>),
    /// With its quotes.
    Character(Text<'s>),
    Label(Text<'s>),
    /// A word of MCPC whose `!define` has not been met yet.
    Name(&'s str),
    Operator(Operator),
    Condition(Condition),
    /// With its quotes.
    String(Text<'s>),
    /// A constant with operators or brackets in it.
    Expression(Text<'s>),
    /// Something that no grammar has a place for.
    Stray,
}

/// The tokens of one instruction, each with the text that it stands for.
#[derive(Clone, Debug, Default)]
pub struct Tokens<'s>(pub Vec<(Token<'s>, Text<'s>)>);

type Failure<'s> = ParseError<usize, Token<'s>, Diagnostic>;
type Stream<'s> = std::vec::IntoIter<(usize, Token<'s>, usize)>;

impl<'s> Tokens<'s> {
    /// Calls `next` at each token's first character; it takes at least that one.
    pub fn scan(
        &mut self,
        mut text: Text<'s>,
        mut next: impl FnMut(&mut Text<'s>, &mut Self) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        text.skip_spaces();
        while !text.is_empty() && self.0.len() < MOST_TOKENS {
            next(&mut text, self)?;
            text.skip_spaces();
        }
        Ok(())
    }

    pub fn push(&mut self, token: Token<'s>, text: Text<'s>) {
        self.0.push((token, text));
    }

    /// Takes the first of the symbols that comes next, or else something stray.
    pub fn push_symbol(&mut self, text: &mut Text<'s>, symbols: &[&'static str]) {
        for &symbol in symbols {
            if let Some(taken) = text.take_prefix(symbol) {
                return self.push(Token::Fixed(symbol), taken);
            }
        }
        let word = text.take_word();
        self.push(Token::Stray, if word.is_empty() { text.take_character() } else { word });
    }

    /// Runs a grammar on the tokens of `statement`. Where their order is wrong, `usage` is the help.
    pub fn parse<T>(
        &self,
        statement: Text<'s>,
        usage: impl FnOnce() -> Option<String>,
        grammar: impl FnOnce(Stream<'s>) -> Result<T, Failure<'s>>,
    ) -> Result<T, Diagnostic> {
        let located = |&(token, text): &(Token<'s>, Text<'s>)| {
            (text.span.start as usize, token, text.span.end as usize)
        };
        let error = match grammar(self.0.iter().map(located).collect::<Vec<_>>().into_iter()) {
            Ok(parsed) => return Ok(parsed),
            Err(ParseError::User { error }) => return Err(error),
            Err(ParseError::UnrecognizedToken { token: (start, _, end), expected }) => {
                let found = self.text_at(Span::new(start, end)).unwrap_or(statement);
                found.error(match alternatives(&expected) {
                    Some(expected) => format!("expected {expected}, found {found}"),
                    None => format!("unexpected {found}"),
                })
            }
            Err(ParseError::UnrecognizedEof { expected, .. }) => {
                statement.error(match alternatives(&expected) {
                    Some(expected) => format!("expected {expected} after {statement}"),
                    None => format!("{statement} is not a whole instruction"),
                })
            }
            Err(ParseError::InvalidToken { .. } | ParseError::ExtraToken { .. }) => {
                statement.error(format!("{statement} is not an instruction"))
            }
        };
        Err(Diagnostic { help: usage(), ..error })
    }

    fn text_at(&self, span: Span) -> Option<Text<'s>> {
        self.0.iter().map(|&(_, text)| text).find(|text| text.span == span)
    }
}

/// The grammars name a kind of token in words, as in "a register", and any other by its spelling.
fn alternatives(terminals: &[String]) -> Option<String> {
    let names = terminals.iter().map(|name| name.trim_matches('"')).filter(|&name| name != ",");
    let names: Vec<_> = names
        .map(|name| if name.contains(' ') { name.into() } else { format!("`{name}`") })
        .collect();
    match names.split_last().filter(|_| names.len() <= MOST_ALTERNATIVES)? {
        (only, []) => Some(only.clone()),
        (last, others) => Some(format!("{} or {last}", others.join(", "))),
    }
}

pub fn unknown_instruction<'m>(
    written: Text<'_>,
    mnemonics: impl IntoIterator<Item = &'m str>,
) -> Diagnostic {
    written.error(format!("unknown instruction {written}")).suggesting(written.text, mnemonics)
}
