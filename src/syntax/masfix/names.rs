//! Names: pasting one together from tokens, and the rules for a new one.
//!
//! Tokens that touch are one field, and brackets within a field vanish. So after expansion
//! `l(m)("lt")r` is the mnemonic `lmltr`, and `loop_(7)` is the label `loop_7`.

use super::instruction::is_mnemonic;
use super::lexer::{Kind, Spacing, Symbol, Token};
use super::origins::Place;
use super::{Reported, Session};
use crate::syntax::context::NAME_RULE;

/// A mnemonic, name or number after pasting.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub text: Symbol,
    /// That of its first token.
    pub kind: Kind,
    pub place: Place,
    /// Whether the source reads just so at that place.
    pub is_verbatim: bool,
}

impl Session<'_> {
    /// Takes one field off the front of `tokens`, which are not empty.
    pub(super) fn paste(&mut self, tokens: &mut &[Token]) -> Result<Field, Reported> {
        let first = tokens[0];
        let mut length = first.extent();
        while let Some(next) = tokens.get(length).filter(|next| next.spacing == Spacing::Joined) {
            length += next.extent();
        }
        let parts = tokens.split_off(..length).expect("brackets match");
        let mut text = String::new();
        for (index, part) in parts.iter().enumerate() {
            let leads = index == 0 || matches!(parts[index - 1].kind, Kind::Open(_));
            match part.kind {
                Kind::Error => return Err(Reported),
                Kind::Open(0) => return Err(self.error(part.place, "these brackets hold nothing")),
                Kind::Close | Kind::Break => {}
                _ if !leads && part.spacing != Spacing::Joined => {
                    let message = "brackets in a name must hold one piece, with no space in it";
                    return Err(self.error(part.place, message));
                }
                Kind::Open(_) => {}
                _ => text += &self.symbols[part.text],
            }
        }
        let place = self.origins.join(first.place, parts[length - 1].place);
        let is_verbatim = length == 1 && self.origins.reads(place, &text);
        Ok(Field { text: self.symbols.intern(&text), kind: first.kind, place, is_verbatim })
    }

    /// The one field that `tokens` hold. They stood in brackets at `place`.
    pub(super) fn paste_all(&mut self, mut tokens: &[Token], at: Place) -> Result<Field, Reported> {
        if tokens.is_empty() {
            return Err(self.error(at, "these brackets hold nothing"));
        }
        let field = self.paste(&mut tokens)?;
        match tokens.first() {
            None => Ok(field),
            Some(extra) => Err(self.unexpected(*extra, "expected the closing bracket")),
        }
    }

    /// Checks the name of a new label, constant, macro, parameter or namespace.
    pub(super) fn check_name(&mut self, name: Field, of: &str) -> Result<(), Reported> {
        let text = &self.symbols[name.text];
        if !is_name(text) {
            let message = format!("{} cannot be {of}'s name", self.symbols.quote(name.text));
            Err(self.error_with_help(name.place, message, NAME_RULE))
        } else if is_mnemonic(text) {
            let message = format!("`{text}` is an instruction, so it cannot be {of}'s name");
            Err(self.error(name.place, message))
        } else {
            Ok(())
        }
    }

    pub(super) fn unexpected(&mut self, found: Token, expected: &str) -> Reported {
        match found.kind {
            Kind::Error => Reported,
            _ => {
                let message = format!("{expected}, found {}", self.symbols.quote(found.text));
                self.error(found.place, message)
            }
        }
    }
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_ascii_digit())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
