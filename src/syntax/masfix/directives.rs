//! Reads what follows a `%` or `!`, and carries out the five directives: `%define`, `%macro`,
//! `%namespace`, `%using` and `%include`. Any other name is a use.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use super::expand::{Definer, Expander, Purpose, Scope};
use super::lexer::{Kind, Spacing, Symbol, Token, Tokens, lex, outermost};
use super::names::Field;
use super::namespaces::{Item, Macro, NamespaceId};
use super::origins::Place;
use super::{Reported, include};

pub const KEYWORDS: [&str; 5] = ["define", "macro", "namespace", "using", "include"];

impl Expander<'_, '_> {
    /// Goes on from a sigil that was just taken.
    pub fn directive(&mut self, mut sigil: Token) -> Result<(), Reported> {
        if sigil.spacing == Spacing::Joined {
            let message = "`%` and `!` cannot stand in the middle of a word";
            let help = "to paste, use brackets, as in `loop_(%n)`";
            return Err(self.session.error_with_help(sigil.place, message, help));
        }
        if self.opens_inline() {
            let (name, close) = self.take_brackets();
            sigil.place = self.session.origins.join(sigil.place, close.place);
            self.push(name, self.frame().scope.clone(), Purpose::UsedName(sigil));
            return Ok(());
        }
        let path = self.take_path(sigil.place)?;
        sigil.place = self.session.origins.join(sigil.place, path[path.len() - 1].place);
        self.named_directive(sigil, &path)
    }

    /// Goes on from a sigil and its name, both of which the sigil's place now covers.
    pub fn named_directive(&mut self, sigil: Token, path: &[Field]) -> Result<(), Reported> {
        let name = &self.session.symbols[path[0].text];
        let Some(keyword) = KEYWORDS.into_iter().find(|&it| it == name && path.len() == 1) else {
            return self.expand_use(sigil, path);
        };
        self.check_plain_use(sigil)?;
        self.check_position(sigil, keyword)?;
        let definer = match keyword {
            "define" => Definer::Constant,
            "macro" => Definer::Macro,
            "namespace" => Definer::Namespace,
            "using" => return self.using(sigil.place),
            _ => return self.include(sigil.place),
        };
        if self.opens_inline() {
            let (name, _) = self.take_brackets();
            self.push(name, self.frame().scope.clone(), Purpose::DefinedName(sigil, definer));
            return Ok(());
        }
        let name = self.take_word(sigil.place, "a name")?;
        self.define(sigil, definer, name)
    }

    fn check_position(&mut self, sigil: Token, keyword: &str) -> Result<(), Reported> {
        let frame = self.frame();
        let fault = if frame.purpose.is_list() {
            "cannot stand in an argument"
        } else if frame.scope.call.is_some() && !matches!(keyword, "define" | "macro") {
            "cannot stand in a macro"
        } else if !self.begins_statement(sigil) {
            "must start a line"
        } else {
            return Ok(());
        };
        Err(self.session.error(sigil.place, format!("`%{keyword}` {fault}")))
    }

    /// Goes on from the name that a directive defines.
    pub fn define(&mut self, sigil: Token, definer: Definer, name: Field) -> Result<(), Reported> {
        match definer {
            Definer::Constant if self.opens_inline() => {
                self.check_new(name, "a constant")?;
                let (value, _) = self.take_brackets();
                self.push(value, self.frame().scope.clone(), Purpose::Value(sigil, name));
                Ok(())
            }
            Definer::Constant => {
                self.check_new(name, "a constant")?;
                let value = self.take_inline(name.place, "the constant's value")?;
                let value = self.session.paste(&mut &[value][..])?;
                self.define_constant(name, value)
            }
            Definer::Macro => self.define_macro(name),
            Definer::Namespace => self.define_namespace(name),
        }
    }

    pub fn define_constant(&mut self, name: Field, value: Field) -> Result<(), Reported> {
        let symbols = &mut self.session.symbols;
        let digits = match value.kind {
            Kind::Character(byte) => symbols.intern(&byte.to_string()),
            Kind::Word if symbols[value.text].bytes().all(|it| it.is_ascii_digit()) => value.text,
            _ => {
                let found = symbols.quote(value.text);
                let message = format!("expected a number or a character, found {found}");
                let help = "a value that needs expanding goes in brackets, as in `%define b (%a)`";
                return Err(self.session.error_with_help(value.place, message, help));
            }
        };
        self.add(name, Item::Constant(digits));
        self.expect_line_end()
    }

    fn define_macro(&mut self, name: Field) -> Result<(), Reported> {
        if !self.opens_inline() {
            return Err(self
                .session
                .error(name.place, "expected the macro's parameters in brackets"));
        }
        let (list, _) = self.take_brackets();
        let body = self.take_body(name.place)?;
        self.check_new(name, "a macro")?;
        let parameters = self.parameters(list.as_slice())?;
        if let Some((_, comma)) = outermost(body.as_slice()).find(|it| it.1.kind == Kind::Comma) {
            let place = self.here(comma);
            return Err(self
                .session
                .error(place, "a macro's body may have commas only in brackets"));
        }
        let Scope { namespace, origin, .. } = self.frame().scope;
        let defined = Macro { name, parameters, body, origin, namespace };
        self.add(name, Item::Macro(Rc::new(defined)));
        self.expect_line_end()
    }

    fn parameters(&mut self, list: &[Token]) -> Result<HashMap<Symbol, usize>, Reported> {
        let mut parameters = HashMap::new();
        for (index, &token) in list.iter().enumerate() {
            let token = Token { place: self.here(token), ..token };
            let is_last = index + 1 == list.len();
            match (index % 2, token.kind) {
                (0, Kind::Word) => {
                    let name = self.session.paste(&mut &[token][..])?;
                    self.check_new(name, "a parameter")?;
                    if parameters.insert(name.text, index / 2).is_some() {
                        return Err(self
                            .session
                            .error(name.place, "two parameters have this name"));
                    }
                }
                (1, Kind::Comma) if !is_last => {}
                _ => return Err(self.session.unexpected(token, "expected names between commas")),
            }
        }
        Ok(parameters)
    }

    fn define_namespace(&mut self, name: Field) -> Result<(), Reported> {
        let body = self.take_body(name.place)?;
        self.check_new(name, "a namespace")?;
        let (depth, scope) = (self.deeper(name.place)?, self.frame().scope.clone());
        let namespace = self.namespaces.add(Some(scope.namespace));
        self.add(name, Item::Namespace(namespace));
        self.push(body, Scope { namespace, depth, ..scope }, Purpose::Namespace);
        self.end_statement();
        Ok(())
    }

    fn using(&mut self, at: Place) -> Result<(), Reported> {
        let path = self.take_path(at)?;
        let used = self.resolve_namespace(&path)?;
        if !self.namespaces.add_use(self.frame().scope.namespace, used) {
            return Err(self.session.error(path[0].place, "this namespace is used here already"));
        }
        self.expect_line_end()
    }

    /// A file is read once. Including it again, even while it is being read, only uses its names.
    fn include(&mut self, at: Place) -> Result<(), Reported> {
        let name = self.take_inline(at, "a file's name in double quotes")?;
        if name.kind != Kind::String {
            return Err(self.session.unexpected(name, "expected a file's name in double quotes"));
        }
        self.expect_line_end()?;
        let at = self.session.origins.join(at, name.place);
        let (includer, quoted) =
            (self.frame().scope.clone(), self.session.symbols.quote(name.text));
        let Some(search_path) = &self.search_path else {
            return Err(self
                .session
                .stop(at, format!("cannot include {quoted}: no file may be read")));
        };
        let Some(path) = search_path.find(&self.session.symbols[name.text], &includer.path) else {
            let help = "a `.mx` file is looked for beside this one, then under each `-I DIR`";
            self.session.error_with_help(at, format!("cannot find {quoted} to include"), help);
            // Each use of its names would be one more error.
            self.session.stopped = true;
            return Err(Reported);
        };
        let identity = include::identity(&path);
        if self.main_file.as_ref() == Some(&identity) {
            let message = format!("include cycle: {quoted} is the program's own file");
            return Err(self.session.stop(at, message));
        }
        let namespace = match self.included.get(&identity) {
            Some(&namespace) => namespace,
            None => self.open_file(&path, at)?,
        };
        self.included.insert(identity, namespace);
        self.namespaces.add_use(includer.namespace, namespace);
        Ok(())
    }

    fn open_file(&mut self, path: &Path, at: Place) -> Result<NamespaceId, Reported> {
        let depth = self.deeper(at)?;
        let source = include::read(path).map(Arc::new).map_err(|error| {
            self.session.stop(at, format!("cannot read {}: {error}", path.display()))
        })?;
        let origin = self.session.origins.add_file(Arc::clone(&source), at);
        let tokens = Tokens::new(lex(self.session, &source, origin));
        let namespace = self.namespaces.add(None);
        self.push(tokens, Scope::of_file(path, namespace, origin, depth), Purpose::File);
        Ok(namespace)
    }

    fn check_new(&mut self, name: Field, of: &str) -> Result<(), Reported> {
        self.session.check_name(name, of)?;
        let quoted = self.session.symbols.quote(name.text);
        if KEYWORDS.contains(&&self.session.symbols[name.text]) {
            let message = format!("{quoted} is a directive, so it cannot be {of}'s name");
            return Err(self.session.error(name.place, message));
        }
        match self.namespaces.member(self.frame().scope.namespace, name.text) {
            Some(&(_, first)) => Err(self.session.defined_twice(&quoted, name.place, first)),
            None => Ok(()),
        }
    }

    fn add(&mut self, name: Field, item: Item) {
        self.namespaces.define(self.frame().scope.namespace, name.text, item, name.place);
    }

    /// Names with colons between them.
    fn take_path(&mut self, after: Place) -> Result<Vec<Field>, Reported> {
        let mut path = vec![self.take_word(after, "a name")?];
        while let Some(colon) = self.peek_inline().filter(|next| next.kind == Kind::Colon) {
            self.advance();
            path.push(self.take_word(colon.place, "a name")?);
        }
        Ok(path)
    }

    fn take_word(&mut self, after: Place, what: &str) -> Result<Field, Reported> {
        match self.take_inline(after, what)? {
            word @ Token { kind: Kind::Word, .. } => self.session.paste(&mut &[word][..]),
            other => Err(self.session.unexpected(other, &format!("expected {what}"))),
        }
    }

    fn take_inline(&mut self, after: Place, what: &str) -> Result<Token, Reported> {
        let missing = || format!("expected {what} after this");
        let token = self.peek_inline().ok_or_else(|| self.session.error(after, missing()))?;
        self.advance();
        Ok(token)
    }

    /// A body may start on a later line.
    fn take_body(&mut self, name: Place) -> Result<Tokens, Reported> {
        match self.peek().map(|next| next.kind) {
            Some(Kind::Open(_)) => Ok(self.take_brackets().0),
            Some(Kind::Error) => Err(Reported),
            _ => Err(self.session.error(name, "expected a body in brackets")),
        }
    }

    fn expect_line_end(&mut self) -> Result<(), Reported> {
        match self.peek_inline() {
            Some(extra) => Err(self.session.unexpected(extra, "expected the end of the line")),
            None => Ok(()),
        }
    }
}
