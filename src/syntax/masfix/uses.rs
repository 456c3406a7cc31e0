//! Expands the use of a parameter, a constant or a macro.
//!
//! Arguments are expanded once, at the use and before the body. A body is expanded anew each time,
//! with the names of the namespace that the macro was defined in.

use std::rc::Rc;

use super::Reported;
use super::directives::KEYWORDS;
use super::expand::{Call, Expander, Purpose, Scope};
use super::lexer::{Kind, Spacing, Token, outermost};
use super::names::Field;
use super::namespaces::{Item, Macro, NamespaceId};
use super::origins::Place;
use crate::syntax::Diagnostic;

impl Expander<'_, '_> {
    /// `path` is the name, cut at its colons.
    pub fn expand_use(&mut self, sigil: Token, path: &[Field]) -> Result<(), Reported> {
        let scope = &self.frame().scope;
        if let [name] = *path
            && scope.argument(name).is_some()
        {
            return self.substitute(sigil, name);
        }
        match self.resolve(path)? {
            Item::Constant(text) => {
                self.check_plain_use(sigil)?;
                self.output.push(Token { kind: Kind::Word, text, ..sigil });
                Ok(())
            }
            Item::Macro(callee) => self.begin_call(sigil, callee),
            Item::Namespace(_) => Err(self.session.error_with_help(
                sigil.place,
                "this is a namespace, not a constant or a macro",
                "its members are used as in `%namespace:name`",
            )),
        }
    }

    fn substitute(&mut self, sigil: Token, parameter: Field) -> Result<(), Reported> {
        self.check_plain_use(sigil)?;
        let scope = self.frame().scope.clone();
        for (index, &token) in scope.argument(parameter).unwrap_or_default().iter().enumerate() {
            self.count(token, sigil.place);
            let spacing = if index == 0 { sigil.spacing } else { token.spacing };
            self.output.push(Token { spacing, ..token });
        }
        Ok(())
    }

    /// For a use of anything but a macro.
    pub fn check_plain_use(&mut self, sigil: Token) -> Result<(), Reported> {
        if sigil.kind == Kind::Bang {
            return Err(self.session.error(sigil.place, "only a macro can be called with `!`"));
        }
        match self.peek().filter(|next| next.spacing == Spacing::Joined) {
            Some(next) => Err(self.session.unexpected(next, "expected a space")),
            None => Ok(()),
        }
    }

    fn begin_call(&mut self, mut sigil: Token, callee: Rc<Macro>) -> Result<(), Reported> {
        if sigil.kind == Kind::Percent && !self.begins_statement(sigil) {
            let message = "a macro's use must start a line or an argument";
            let help = "`!name(...)` runs the macro now, and stands for the number left in `r`";
            return Err(self.session.error_with_help(sigil.place, message, help));
        }
        if !self.opens_inline() {
            return Err(self
                .session
                .error(sigil.place, "expected the macro's arguments in brackets"));
        }
        let (arguments, close) = self.take_brackets();
        sigil.place = self.session.origins.join(sigil.place, close.place);
        let in_list = self.frame().purpose.is_list();
        if let Some(next) = self.peek_inline().filter(|it| in_list || it.spacing == Spacing::Joined)
        {
            return Err(self.session.unexpected(next, "expected the end of the macro's use"));
        }
        self.push(arguments, self.frame().scope.clone(), Purpose::Arguments(sigil, callee));
        Ok(())
    }

    /// Opens a macro's body. Its arguments are the output from `start` on.
    pub fn call(&mut self, sigil: Token, callee: Rc<Macro>, start: usize) -> Result<(), Reported> {
        let mut arguments = split_arguments(self.output.split_off(start));
        if callee.parameters.is_empty() && matches!(&arguments[..], [only] if only.is_empty()) {
            arguments.clear();
        }
        if arguments.len() != callee.parameters.len() {
            return Err(self.wrong_arguments(sigil.place, &callee, &arguments));
        }
        let depth = self.deeper(sigil.place)?;
        let origin = self.session.origins.add_expansion(callee.origin, sigil.place);
        let body = callee.body.clone();
        let call = Some(Rc::new(Call { callee, arguments }));
        let scope = Scope { origin, call, depth, ..self.frame().scope.clone() };
        self.push(body, scope, Purpose::Body(sigil));
        Ok(())
    }

    fn wrong_arguments(&mut self, at: Place, callee: &Macro, given: &[Vec<Token>]) -> Reported {
        if given.iter().flatten().any(|token| token.kind == Kind::Error) {
            return Reported;
        }
        let (name, wanted) =
            (self.session.symbols.quote(callee.name.text), callee.parameters.len());
        let noun = if wanted == 1 { "argument" } else { "arguments" };
        let given = if matches!(given, [only] if only.is_empty()) { 0 } else { given.len() };
        let mut error =
            Diagnostic::error(at.span, format!("{name} takes {wanted} {noun}, not {given}"));
        error.excerpts.push(self.session.origins.excerpt(callee.name.place, "defined here"));
        self.session.report(at, error)
    }

    /// Runs the output from `start` on, and puts the result in its place.
    pub fn call_now(&mut self, sigil: Token, start: usize) -> Result<(), Reported> {
        let result = self.assembler.run(self.session, &self.output[start..], sigil.place);
        self.output.truncate(start);
        let text = self.session.symbols.intern(&result?.to_string());
        self.output.push(Token { kind: Kind::Word, text, ..sigil });
        Ok(())
    }

    /// What a plain name or a path stands for.
    fn resolve(&mut self, path: &[Field]) -> Result<Item, Reported> {
        let (&name, prefix) = path.split_last().expect("a path has a name");
        let from = self.frame().scope.lookup();
        if prefix.is_empty() {
            let namespace = || self.namespaces.find_namespace(from, name.text).map(Item::Namespace);
            let found = self.namespaces.find(from, name.text).cloned().or_else(namespace);
            return found.ok_or_else(|| self.unknown("constant or macro", name, None));
        }
        let within = self.resolve_namespace(prefix)?;
        let found = self.namespaces.member(within, name.text).map(|(item, _)| item.clone());
        found.ok_or_else(|| self.unknown("constant or macro", name, Some(within)))
    }

    /// The first name is searched for. Each of the others must be a member of the one before.
    pub fn resolve_namespace(&mut self, path: &[Field]) -> Result<NamespaceId, Reported> {
        let first = self.namespaces.find_namespace(self.frame().scope.lookup(), path[0].text);
        let first = first.ok_or_else(|| self.unknown("namespace", path[0], None))?;
        path[1..].iter().try_fold(first, |within, &name| {
            match self.namespaces.member(within, name.text) {
                Some(&(Item::Namespace(inner), _)) => Ok(inner),
                _ => Err(self.unknown("namespace", name, Some(within))),
            }
        })
    }

    fn unknown(&mut self, what: &str, name: Field, within: Option<NamespaceId>) -> Reported {
        let (scope, symbols) = (&self.frame().scope, &self.session.symbols);
        let searched: Vec<_> = match within {
            Some(within) => vec![within],
            None => self.namespaces.visible(scope.lookup()).collect(),
        };
        let members = searched.into_iter().flat_map(|id| self.namespaces.members(id));
        let parameters = scope.call.iter().flat_map(|call| call.callee.parameters.keys().copied());
        let mut known: Vec<_> = members.chain(parameters).map(|name| &symbols[name]).collect();
        known.sort_unstable();
        known.extend(KEYWORDS);
        let message = format!("unknown {what} {}", symbols.quote(name.text));
        let error = Diagnostic::error(name.place.span, message);
        let written = &symbols[name.text];
        let error = error.suggesting(written, known.into_iter().filter(|&it| it != written));
        self.session.report(name.place, error)
    }
}

/// Cuts at the commas that are in no brackets.
fn split_arguments(tokens: Vec<Token>) -> Vec<Vec<Token>> {
    let commas = outermost(&tokens).filter(|(_, token)| token.kind == Kind::Comma);
    let ends = commas.map(|(index, _)| index).chain([tokens.len()]);
    ends.scan(0, |start, end| Some(tokens[std::mem::replace(start, end + 1)..end].to_vec()))
        .collect()
}
