//! Cuts a Masfix file into tokens, and matches its brackets.
//!
//! The tokens are one flat list, in which an opening bracket knows how many it holds, so that no
//! depth of nesting needs recursion.

use std::collections::HashMap;
use std::ops::{Index, Range};
use std::rc::Rc;

use tapesmith_passes::span::Span;

use super::origins::{OriginId, Place};
use super::{MAX_TOKENS, Session};
use crate::syntax::text::Text;
use crate::syntax::{Diagnostic, Source};

/// The characters that end a word, besides spaces.
const PUNCTUATION: &str = "()[]{}:,;%!'\"";
/// What may follow a backslash, and the byte that the two stand for.
const ESCAPES: [(char, u8); 7] =
    [('n', 10), ('t', 9), ('r', 13), ('0', 0), ('\\', b'\\'), ('"', b'"'), ('\'', b'\'')];

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    /// As written, but without quotes.
    pub text: Symbol,
    pub place: Place,
    pub spacing: Spacing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A mnemonic, name or number, or a part of one.
    Word,
    Character(u8),
    String,
    /// `%`
    Percent,
    /// `!`
    Bang,
    Colon,
    Comma,
    /// Any opening bracket, with the number of tokens between it and its partner.
    Open(u32),
    Close,
    /// Not written: it ends the statement before it.
    Break,
    /// Stands for what had an error, so that the statement around it gets no second one.
    Error,
}

/// What stands between a token and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    Joined,
    Space,
    Newline,
}

impl Token {
    /// How many tokens this one takes up, with all that it holds if it opens brackets.
    pub fn extent(self) -> usize {
        if let Kind::Open(held) = self.kind { held as usize + 2 } else { 1 }
    }
}

/// The tokens that are in no brackets, each with its index. An opening bracket stands for them all.
pub fn outermost(tokens: &[Token]) -> impl Iterator<Item = (usize, Token)> {
    let at = |index: usize| Some((index, *tokens.get(index)?));
    std::iter::successors(at(0), move |&(index, token)| at(index + token.extent()))
}

/// A part of a file's tokens, which is consumed from the front.
#[derive(Clone)]
pub struct Tokens {
    all: Rc<[Token]>,
    range: Range<usize>,
}

impl Tokens {
    pub fn new(tokens: Vec<Token>) -> Self {
        Self { range: 0..tokens.len(), all: tokens.into() }
    }

    pub fn as_slice(&self) -> &[Token] {
        &self.all[self.range.clone()]
    }

    /// Passes the first token, with all that it holds.
    pub fn advance(&mut self) {
        self.range.start += self.all[self.range.start].extent();
    }

    /// What the brackets at the front hold, and the closing one.
    pub fn brackets(&self) -> (Self, Token) {
        let first = self.range.start;
        let last = first + self.all[first].extent() - 1;
        (Self { all: Rc::clone(&self.all), range: first + 1..last }, self.all[last])
    }
}

/// An interned string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

#[derive(Default)]
pub struct Symbols {
    texts: Vec<Rc<str>>,
    by_text: HashMap<Rc<str>, Symbol>,
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        if let Some(&symbol) = self.by_text.get(text) {
            return symbol;
        }
        let (symbol, text) = (Symbol(self.texts.len() as u32), Rc::from(text));
        self.texts.push(Rc::clone(&text));
        self.by_text.insert(text, symbol);
        symbol
    }

    /// The symbol as a message quotes it.
    pub fn quote(&self, symbol: Symbol) -> String {
        Text::new(&self[symbol], 0).to_string()
    }
}

impl Index<Symbol> for Symbols {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.0 as usize]
    }
}

/// The tokens of a file. Its brackets match even if it has errors.
pub fn lex(session: &mut Session<'_>, source: &Source, origin: OriginId) -> Vec<Token> {
    let mut lexer = Lexer { session, origin, tokens: Vec::new(), unclosed: Vec::new() };
    source.lines().for_each(|line| lexer.line(line));
    for open in std::mem::take(&mut lexer.unclosed) {
        lexer.tokens[open].kind = Kind::Error;
        lexer.session.error(lexer.tokens[open].place, "this bracket is never closed");
    }
    lexer.tokens
}

struct Lexer<'l, 'a> {
    session: &'l mut Session<'a>,
    origin: OriginId,
    tokens: Vec<Token>,
    /// The indices of the opening brackets that have no partner yet.
    unclosed: Vec<usize>,
}

impl Lexer<'_, '_> {
    fn line(&mut self, mut line: Text<'_>) {
        let mut spacing = Spacing::Newline;
        line.skip_spaces();
        while line.peek().is_some_and(|next| next != ';') && !self.session.stopped {
            let start = line.span.start;
            let token = self.token(&mut line);
            let place = Place { span: Span { start, end: line.span.start }, origin: self.origin };
            let (kind, text) = token.unwrap_or_else(|error| {
                self.session.report(place, error);
                (Kind::Error, "")
            });
            if self.tokens.len() == MAX_TOKENS {
                let message = format!("the file has more than the limit of {MAX_TOKENS} tokens");
                self.session.stop(place, message);
            }
            let stands_apart = matches!(kind, Kind::Comma | Kind::Character(_) | Kind::String);
            if stands_apart && spacing == Spacing::Joined {
                spacing = Spacing::Space;
            }
            let text = self.session.symbols.intern(text);
            self.tokens.push(Token { kind, text, place, spacing });
            let spaced = !line.take_while(char::is_whitespace).is_empty();
            let joins = !(spaced || stands_apart || matches!(kind, Kind::Open(_)));
            spacing = if joins { Spacing::Joined } else { Spacing::Space };
        }
    }

    fn token<'s>(&mut self, line: &mut Text<'s>) -> Result<(Kind, &'s str), Diagnostic> {
        let word = line.take_while(|it| !it.is_whitespace() && !PUNCTUATION.contains(it));
        if !word.is_empty() {
            return Ok((Kind::Word, word.text));
        }
        let mark = line.take_character();
        let kind = match mark.text {
            "'" | "\"" => return quoted(mark, line),
            "%" => Kind::Percent,
            "!" => Kind::Bang,
            ":" => Kind::Colon,
            "," => Kind::Comma,
            "(" | "[" | "{" => {
                self.unclosed.push(self.tokens.len());
                Kind::Open(0)
            }
            _ => self.close(mark)?,
        };
        Ok((kind, mark.text))
    }

    fn close(&mut self, bracket: Text<'_>) -> Result<Kind, Diagnostic> {
        let unopened = || bracket.error(format!("{bracket} closes no bracket"));
        let open = self.unclosed.pop().ok_or_else(unopened)?;
        let opening = &self.session.symbols[self.tokens[open].text];
        if !matches!((opening, bracket.text), ("(", ")") | ("[", "]") | ("{", "}")) {
            self.tokens[open].kind = Kind::Error;
            return Err(
                bracket.error(format!("{bracket} does not match the `{opening}` before it"))
            );
        }
        self.tokens[open].kind = Kind::Open((self.tokens.len() - open - 1) as u32);
        Ok(Kind::Close)
    }
}

/// A character or a string, whose opening quote has been taken.
fn quoted<'s>(quote: Text<'s>, line: &mut Text<'s>) -> Result<(Kind, &'s str), Diagnostic> {
    let mut whole = *line;
    let (mut bytes, mut bad_escape) = (Vec::new(), None);
    loop {
        let next = line.take_character();
        match next.text {
            "" => return Err(quote.error("this quote is not closed on its line")),
            "\\" => {
                let letter = line.take_character();
                match ESCAPES.iter().find(|&&(known, _)| letter.peek() == Some(known)) {
                    Some(&(_, byte)) => bytes.push(byte),
                    None => bad_escape = bad_escape.or(Some(letter)),
                }
            }
            text if text == quote.text => break,
            text => bytes.extend(text.bytes()),
        }
    }
    if let Some(letter) = bad_escape {
        let error = letter.error(format!("{letter} cannot follow a backslash"));
        return Err(error.with_help(r#"the escapes are \n \t \r \0 \\ \" \'"#));
    }
    let inside = whole.take(whole.text.len() - line.text.len() - quote.text.len());
    match (quote.text, bytes.as_slice()) {
        ("\"", _) => Ok((Kind::String, inside.text)),
        (_, &[byte]) => Ok((Kind::Character(byte), inside.text)),
        _ => {
            let span = Span { start: quote.span.start, end: line.span.start };
            Err(Diagnostic::error(span, "expected one ASCII character between the quotes"))
        }
    }
}
