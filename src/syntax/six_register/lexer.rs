//! Splits a statement of six-register assembly into tokens.
//!
//! Spaces separate operands, so `A -1` is two of them and `N-1` is one. The lexer settles that: it
//! gives a whole expression as one token, which is split again when its value is wanted.

use tapesmith_passes::lang::six_register::Register;

use crate::syntax::Diagnostic;
use crate::syntax::text::Text;
use crate::syntax::token::{Token, Tokens};

const OPERATORS: [&str; 4] = ["+", "-", "*", "/"];

/// A `;` in quotes starts no comment.
pub fn without_comment(mut line: Text<'_>) -> Text<'_> {
    let mut rest = line;
    while rest.peek().is_some_and(|next| next != ';') {
        let quoted = take_character(&mut rest).or_else(|| take_string(&mut rest));
        quoted.unwrap_or_else(|| rest.take_character());
    }
    up_to(&mut line, rest).trimmed()
}

/// The tokens of an instruction, given its mnemonic and what follows that.
pub fn instruction<'s>(
    mnemonic: &'static str,
    written: Text<'s>,
    operands: Text<'s>,
) -> Result<Tokens<'s>, Diagnostic> {
    let scan = |joins| {
        let mut tokens = Tokens(vec![(Token::Fixed(mnemonic), written)]);
        tokens.scan(operands, |text, tokens| {
            let wants_label = match mnemonic {
                "GOTO" | "CALL" => true,
                "READ" | "SCAN" => tokens.0.len() > 1,
                _ => false,
            };
            operand(text, tokens, joins, wants_label);
            Ok(())
        })?;
        Ok(tokens)
    };
    // The specification has no expressions, and needs no space in `EQ 5-3`: it compares 5 with -3.
    let tokens: Tokens<'s> = scan(true)?;
    let is_mark = |token: &Token| matches!(token, Token::Fixed("#" | "$" | ","));
    let is_alone = tokens.0[1..].iter().filter(|(token, _)| !is_mark(token)).count() == 1;
    let takes_two = matches!(mnemonic, "MOV" | "EQ" | "NEQ" | "LT" | "LTE" | "GT" | "GTE");
    if takes_two && is_alone {
        let apart = scan(false)?;
        let is_stray = |(token, _): &(Token, _)| matches!(token, Token::Stray);
        return Ok(if apart.0.iter().any(is_stray) { tokens } else { apart });
    }
    Ok(tokens)
}

fn operand<'s>(text: &mut Text<'s>, tokens: &mut Tokens<'s>, joins: bool, wants_label: bool) {
    let mut rest = *text;
    let first = take_atom(&mut rest);
    let is_register = matches!(first, Some((Token::Register(_), _)));
    if joins && !is_register && !wants_label {
        let expression = take_expression(&mut { *text });
        if expression.text.len() > first.map_or(0, |(_, atom)| atom.text.len()) {
            return tokens.push(Token::Expression(expression), text.take(expression.text.len()));
        }
    }
    if let Some((token, atom)) = first {
        let is_name = is_register || matches!(token, Token::Fixed(_));
        tokens.push(if is_name && wants_label { Token::Label(atom) } else { token }, atom);
        *text = rest;
    } else if let Some(string) = take_string(text) {
        tokens.push(Token::String(string), string);
    } else {
        tokens.push_symbol(text, &["#", "$", ","]);
    }
}

/// The tokens inside an expression. There may be any number of them.
pub fn expression(mut text: Text<'_>) -> Tokens<'_> {
    let mut tokens = Tokens::default();
    while !text.is_empty() {
        match if text.text.starts_with('-') { None } else { take_atom(&mut text) } {
            Some((token, atom)) => tokens.push(token, atom),
            None => tokens.push_symbol(&mut text, &["+", "-", "*", "/", "(", ")"]),
        }
        text.skip_spaces();
    }
    tokens
}

/// Atoms with operators and brackets between them, and no spaces. The grammar checks their order.
fn take_expression<'s>(text: &mut Text<'s>) -> Text<'s> {
    let mut rest = *text;
    loop {
        rest.take_while(|it| it == '(' || it == '-');
        let has_atom = take_atom(&mut rest).is_some();
        if has_atom {
            rest.take_while(|it| it == ')');
        }
        if !has_atom || !OPERATORS.iter().any(|operator| rest.take_prefix(operator).is_some()) {
            return up_to(text, rest);
        }
    }
}

/// A number, a character or a name.
fn take_atom<'s>(text: &mut Text<'s>) -> Option<(Token<'s>, Text<'s>)> {
    if let Some(number) = text.take_number() {
        return Some((Token::Number(number), number));
    }
    if let Some(quoted) = take_character(text) {
        return Some((Token::Character(quoted), quoted));
    }
    let name = take_name(text)?;
    Some((register(name.text).unwrap_or(Token::Label(name)), name))
}

pub fn take_name<'s>(text: &mut Text<'s>) -> Option<Text<'s>> {
    text.peek().filter(|&first| first.is_alphabetic() || first == '_').map(|_| text.take_word())
}

/// From an opening quote, past one character or escape, to the closing quote or the next space.
fn take_character<'s>(text: &mut Text<'s>) -> Option<Text<'s>> {
    let mut rest = *text;
    rest.take_prefix("'")?;
    rest.take_prefix("\\");
    rest.take_character();
    rest.take_while(|it| it != '\'' && !it.is_whitespace());
    rest.take_prefix("'");
    Some(up_to(text, rest))
}

/// From an opening double quote to the closing one, or to the end of the line.
fn take_string<'s>(text: &mut Text<'s>) -> Option<Text<'s>> {
    let mut rest = *text;
    rest.take_prefix("\"")?;
    loop {
        rest.take_while(|it| it != '"' && it != '\\');
        if rest.take_character().text != "\\" {
            return Some(up_to(text, rest));
        }
        rest.take_character();
    }
}

/// Takes all of `text` that stands before `rest`.
fn up_to<'s>(text: &mut Text<'s>, rest: Text<'s>) -> Text<'s> {
    text.take(text.text.len() - rest.text.len())
}

pub fn register(name: &str) -> Option<Token<'static>> {
    let general = Register::ALL.into_iter().find(|it| it.name().eq_ignore_ascii_case(name));
    let ip = || name.eq_ignore_ascii_case("IP").then_some(Token::Fixed("IP"));
    general.map(|register| Token::Register(register as u8)).or_else(ip)
}
