//! The macro expander's loop.
//!
//! It is a stack machine, so that deep nesting needs no recursion. Each frame copies a range of
//! tokens to the end of one output list. When the frame ends, its [`Purpose`] says what becomes of
//! the tokens that it left there: they stay, or are taken off as arguments, a name, or a file.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use tapesmith_passes::lang::masfix::MasfixProgram;

use super::assemble::Assembler;
use super::include::{self, SearchPath};
use super::lexer::{Kind, Spacing, Token, Tokens, lex};
use super::names::Field;
use super::namespaces::{Macro, NamespaceId, Namespaces};
use super::origins::{OriginId, Place};
use super::{MAX_DEPTH, MAX_TOKENS, Reported, Session};
use crate::syntax::Options;

/// A long word counts as one more token for every so many bytes, since pasting copies it.
const BYTES_PER_TOKEN: usize = 32;

pub fn expand(session: &mut Session<'_>, options: &Options) -> MasfixProgram {
    let source = session.origins.main();
    let path = Path::new(source.name());
    let tokens = Tokens::new(lex(session, source, OriginId::MAIN));
    let mut namespaces = Namespaces::default();
    let main = namespaces.add(None);
    let mut expander = Expander {
        assembler: Assembler::new(options),
        session,
        namespaces,
        search_path: options.include.as_deref().map(|roots| SearchPath::new(path, roots)),
        main_file: options.include.as_ref().map(|_| include::identity(path)),
        included: HashMap::new(),
        frames: Vec::new(),
        output: Vec::new(),
        tokens_handled: 0,
    };
    expander.push(tokens, Scope::of_file(path, main, OriginId::MAIN, 0), Purpose::File);
    while !expander.frames.is_empty() && !expander.session.stopped {
        expander.step();
    }
    expander.assembler.finish(expander.session)
}

/// What names mean at some point.
#[derive(Clone)]
pub struct Scope {
    pub origin: OriginId,
    /// The file that is being read, which need not be the one that a macro came from.
    pub path: Rc<Path>,
    /// The namespace that is being read. Definitions go there, even those in a macro's body.
    pub namespace: NamespaceId,
    pub call: Option<Rc<Call>>,
    /// How many macros, namespaces and files are open around it.
    pub depth: usize,
}

/// A macro with its expanded arguments.
pub struct Call {
    pub callee: Rc<Macro>,
    pub arguments: Vec<Vec<Token>>,
}

impl Scope {
    pub fn of_file(path: &Path, namespace: NamespaceId, origin: OriginId, depth: usize) -> Self {
        Self { origin, path: path.into(), namespace, call: None, depth }
    }

    /// Where the search for a name starts.
    pub fn lookup(&self) -> NamespaceId {
        self.call.as_ref().map_or(self.namespace, |call| call.callee.namespace)
    }

    pub fn argument(&self, name: Field) -> Option<&[Token]> {
        let call = self.call.as_ref()?;
        Some(&call.arguments[*call.callee.parameters.get(&name.text)?])
    }
}

pub struct Frame {
    input: Tokens,
    pub scope: Scope,
    /// Where its part of the output starts.
    start: usize,
    pub purpose: Purpose,
}

/// What a frame's tokens are. Where there is a token, it is the `%` or `!` that began it all.
pub enum Purpose {
    File,
    Namespace,
    /// What plain brackets hold, and the closing one.
    Brackets(Token),
    Arguments(Token, Rc<Macro>),
    Body(Token),
    /// The brackets of `%(name)`.
    UsedName(Token),
    /// The brackets of `%define (name)`, or of another definer's.
    DefinedName(Token, Definer),
    /// The brackets of `%define name (value)`.
    Value(Token, Field),
}

/// A directive that makes a new name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definer {
    Constant,
    Macro,
    Namespace,
}

impl Purpose {
    /// Whether commas, and not only lines, separate its parts.
    pub fn is_list(&self) -> bool {
        !matches!(self, Self::File | Self::Namespace | Self::Brackets(_) | Self::Body(_))
    }
}

pub struct Expander<'e, 'a> {
    pub session: &'e mut Session<'a>,
    pub namespaces: Namespaces,
    /// `None` if no file may be read.
    pub search_path: Option<SearchPath<'e>>,
    pub main_file: Option<PathBuf>,
    pub included: HashMap<PathBuf, NamespaceId>,
    pub assembler: Assembler<'e>,
    frames: Vec<Frame>,
    pub output: Vec<Token>,
    tokens_handled: usize,
}

impl Expander<'_, '_> {
    fn step(&mut self) {
        let done = match self.peek() {
            None => self.close(),
            Some(token @ Token { kind: Kind::Open(_), .. }) => {
                let (inside, close) = self.take_brackets();
                self.output.push(token);
                self.push(inside, self.frame().scope.clone(), Purpose::Brackets(close));
                Ok(())
            }
            Some(sigil @ Token { kind: Kind::Percent | Kind::Bang, .. }) => {
                self.advance();
                self.directive(sigil).map_err(|Reported| sigil)
            }
            Some(token) => {
                self.advance();
                self.output.push(token);
                Ok(())
            }
        };
        if let Err(sigil) = done {
            self.output.push(Token { kind: Kind::Error, ..sigil });
            while self.peek_inline().is_some() {
                self.advance();
            }
        }
    }

    pub fn push(&mut self, input: Tokens, scope: Scope, purpose: Purpose) {
        self.frames.push(Frame { input, scope, start: self.output.len(), purpose });
    }

    /// Ends the top frame. On an error it gives the sigil of the directive that failed.
    fn close(&mut self) -> Result<(), Token> {
        let Frame { start, purpose, .. } = self.frames.pop().expect("a frame is open");
        let (sigil, done) = match purpose {
            Purpose::File => {
                self.assembler.add_file(self.session, &self.output[start..]);
                self.output.truncate(start);
                return Ok(());
            }
            Purpose::Namespace => {
                self.end_statement();
                return Ok(());
            }
            Purpose::Brackets(close) => {
                self.output[start - 1].kind = Kind::Open((self.output.len() - start) as u32);
                self.output.push(close);
                return Ok(());
            }
            Purpose::Body(sigil) if sigil.kind == Kind::Percent => {
                self.output[start..].iter_mut().take(1).for_each(|it| it.spacing = sigil.spacing);
                self.end_statement();
                return Ok(());
            }
            Purpose::Body(sigil) => (sigil, self.call_now(sigil, start)),
            Purpose::Arguments(sigil, callee) => (sigil, self.call(sigil, callee, start)),
            Purpose::UsedName(sigil) => {
                let name = self.take_field(sigil, start);
                (sigil, name.and_then(|name| self.named_directive(sigil, &[name])))
            }
            Purpose::DefinedName(sigil, definer) => {
                let name = self.take_field(sigil, start);
                (sigil, name.and_then(|name| self.define(sigil, definer, name)))
            }
            Purpose::Value(sigil, name) => {
                let value = self.take_field(sigil, start);
                (sigil, value.and_then(|value| self.define_constant(name, value)))
            }
        };
        done.map_err(|Reported| sigil)
    }

    /// Takes the output from `start` on, as one pasted field.
    fn take_field(&mut self, sigil: Token, start: usize) -> Result<Field, Reported> {
        let tokens = self.output.split_off(start);
        self.session.paste_all(&tokens, sigil.place)
    }

    /// The depth of a scope that opens within this one.
    pub fn deeper(&mut self, at: Place) -> Result<usize, Reported> {
        let depth = self.frame().scope.depth + 1;
        if depth > MAX_DEPTH {
            let nested = "macros, namespaces and includes are nested";
            let message = format!("{nested} deeper than the limit of {MAX_DEPTH}");
            return Err(self.session.stop(at, message));
        }
        Ok(depth)
    }

    /// Counts a token that a macro handles against the limit.
    pub fn count(&mut self, token: Token, at: Place) {
        self.tokens_handled += 1 + self.session.symbols[token.text].len() / BYTES_PER_TOKEN;
        if self.tokens_handled > MAX_TOKENS && !self.session.stopped {
            let message = format!("macros expand to more than the limit of {MAX_TOKENS} tokens");
            self.session.stop(at, message);
        }
    }

    /// Whether a sigil that was just taken is first on its line, in its frame, or in an argument.
    pub fn begins_statement(&self, sigil: Token) -> bool {
        let previous = self.output[self.frame().start..].last();
        sigil.spacing == Spacing::Newline
            || previous.is_none_or(|it| matches!(it.kind, Kind::Comma | Kind::Break))
    }

    /// Keeps what follows on this line out of the statement before it.
    pub fn end_statement(&mut self) {
        if let Some(next) = self.peek_inline() {
            self.output.push(Token { kind: Kind::Break, spacing: Spacing::Newline, ..next });
        }
    }

    pub fn frame(&self) -> &Frame {
        self.frames.last().expect("a frame is open")
    }

    pub fn peek(&self) -> Option<Token> {
        let token = *self.frame().input.as_slice().first()?;
        Some(Token { place: self.here(token), ..token })
    }

    /// The next token, unless the line or the argument ends first.
    pub fn peek_inline(&self) -> Option<Token> {
        let in_list = self.frame().purpose.is_list();
        self.peek()
            .filter(|it| it.spacing != Spacing::Newline && !(in_list && it.kind == Kind::Comma))
    }

    pub fn opens_inline(&self) -> bool {
        self.peek_inline().is_some_and(|next| matches!(next.kind, Kind::Open(_)))
    }

    /// Passes the next token, with all that it holds.
    pub fn advance(&mut self) {
        let token = self.peek().expect("a token is next");
        let frame = self.frames.last_mut().expect("a frame is open");
        frame.input.advance();
        if frame.scope.call.is_some() {
            self.count(token, token.place);
        }
    }

    /// Passes the brackets that are next. Gives what they hold, and the closing one.
    pub fn take_brackets(&mut self) -> (Tokens, Token) {
        let (inside, close) = self.frame().input.brackets();
        self.advance();
        (inside, Token { place: self.here(close), ..close })
    }

    /// The place of a token of this frame's input.
    pub fn here(&self, token: Token) -> Place {
        Place { origin: self.frame().scope.origin, ..token.place }
    }
}
