//! Reads MCPC.

use fxhash::FxHashMap;
use lalrpop_util::lalrpop_mod;
use tapesmith_passes::lang::Labels;
use tapesmith_passes::lang::mcpc::{Instruction, MAX_INSTRUCTIONS, McpcProgram};

use super::text::Text;
use super::token::{MOST_TOKENS, Token, Tokens};
use super::{Context, Diagnostic, Source};

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/mcpc.rs"
);

/// Longer ones first.
const SYMBOLS: [&str; 14] =
    ["+=", "!=", "<=", ">=", "=", "<", ">", "+", "-", "*", "/", "%", "[", "]"];
const KEYWORDS: [&str; 26] = [
    "clear", "fill", "jump", "skip", "check", "bit", "read", "poll", "write", "break", "nop", "if",
    "not", "inc", "dec", "shift", "rotate", "left", "right", "sqrt", "and", "nand", "or", "nor",
    "xor", "xnor",
];

pub fn parse(cx: &mut Context, source: &Source) -> Result<McpcProgram, Diagnostic> {
    cx.labels = Labels::ignoring_case();
    let mut definitions = Definitions::default();
    let statements = cx.statements(source, MAX_INSTRUCTIONS, |cx, line| {
        let mut line = line.without_comment('#');
        let stripped = match line.peek() {
            Some('!') => definitions.add(cx, line.take(line.text.len())),
            _ => define_labels(cx, &mut line),
        };
        stripped.unwrap_or_else(|error| cx.report(error));
        (!line.is_empty()).then_some(line)
    })?;
    let instructions = cx.instructions(&statements, |cx, it| instruction(cx, &definitions, it));
    Ok(McpcProgram { literal: cx.literal, instructions })
}

fn define_labels(cx: &mut Context, line: &mut Text<'_>) -> Result<(), Diagnostic> {
    while line.peek() == Some('@') {
        let label = line.take_field();
        line.skip_spaces();
        if label.text == "@" {
            return Err(label.error("expected a label's name after `@`"));
        }
        cx.define(label_name(label));
    }
    Ok(())
}

fn label_name(mut label: Text<'_>) -> Text<'_> {
    label.take_character();
    label
}

fn instruction<'s>(
    cx: &Context,
    definitions: &Definitions<'s>,
    statement: Text<'s>,
) -> Result<Instruction, Diagnostic> {
    let usage = || {
        let brackets = "brackets go only around a register; a constant is written as in `R1 = 5`";
        statement.text.contains('[').then(|| brackets.to_owned())
    };
    let grammar = grammar::InstructionParser::new();
    definitions.tokens(cx, statement)?.parse(statement, usage, |tokens| grammar.parse(cx, tokens))
}

/// For each name in lower case, where each `!define` of it ends and what that makes it stand for.
#[derive(Default)]
struct Definitions<'s>(FxHashMap<String, Vec<(u32, Tokens<'s>)>>);

impl<'s> Definitions<'s> {
    fn add(&mut self, cx: &Context, mut line: Text<'s>) -> Result<(), Diagnostic> {
        let directive = line.take_field();
        line.skip_spaces();
        let name = line.take_word();
        if directive.among(["!define"]).is_none() {
            let error = directive.error(format!("unknown directive {directive}"));
            return Err(error.suggesting(directive.text, ["!define"]));
        }
        if name.peek().is_none_or(char::is_numeric) || !line.text.starts_with(char::is_whitespace) {
            return Err(directive.error("expected a name and a text after `!define`"));
        }
        let tokens = self.tokens(cx, line)?;
        self.0.entry(name.text.to_lowercase()).or_default().push((line.span.end, tokens));
        Ok(())
    }

    /// The latest definition above the word.
    fn get(&self, word: Text<'_>) -> Option<&Tokens<'s>> {
        let all = self.0.get(&word.text.to_lowercase())?;
        let above = &all[..all.partition_point(|&(end, _)| end < word.span.start)];
        above.last().map(|(_, tokens)| tokens)
    }

    fn tokens(&self, cx: &Context, text: Text<'s>) -> Result<Tokens<'s>, Diagnostic> {
        let mut tokens = Tokens::default();
        tokens.scan(text, |text, tokens| {
            if let Some(number) = text.take_number() {
                tokens.push(Token::Number(number), number);
            } else if text.peek() == Some('@') {
                let label = text.take_field();
                tokens.push(Token::Label(label_name(label)), label);
            } else {
                match text.take_word() {
                    word if word.is_empty() => tokens.push_symbol(text, &SYMBOLS),
                    word => match self.get(word) {
                        Some(defined) => substitute(tokens, defined, word),
                        None => {
                            tokens.push(keyword(word).ok_or_else(|| self.unknown(cx, word))?, word)
                        }
                    },
                }
            }
            Ok(())
        })?;
        Ok(tokens)
    }

    fn unknown(&self, cx: &Context, word: Text<'_>) -> Diagnostic {
        let error = word.error(format!("unknown word {word}"));
        if cx.labels.get(word.text).is_some() {
            return error.with_help(format!("a label is used as `@{}`", word.text));
        }
        if self.0.contains_key(&word.text.to_lowercase()) {
            return error.with_help("a `!define` holds only for the lines below it");
        }
        error.suggesting(word.text, KEYWORDS.into_iter().chain(self.0.keys().map(String::as_str)))
    }
}

/// The tokens are placed at the name, so that an error shows on the line that uses it.
fn substitute<'s>(tokens: &mut Tokens<'s>, defined: &Tokens<'s>, name: Text<'s>) {
    for &(token, _) in defined.0.iter().take(MOST_TOKENS - tokens.0.len()) {
        let token = match token {
            Token::Number(number) => Token::Number(Text { span: name.span, ..number }),
            Token::Label(label) => Token::Label(Text { span: name.span, ..label }),
            _ => token,
        };
        tokens.push(token, name);
    }
}

fn keyword(word: Text<'_>) -> Option<Token<'static>> {
    match word.text.to_ascii_lowercase().as_bytes() {
        b"pc" => Some(Token::Register(0)),
        b"rc" => Some(Token::Register(7)),
        [b'r', digit @ b'0'..=b'7'] => Some(Token::Register(digit - b'0')),
        _ => word.among(KEYWORDS).map(Token::Fixed),
    }
}
