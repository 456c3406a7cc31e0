//! Reads MCPC: its labels, its `!define`s, and the tokens that its grammar takes.

use std::collections::HashMap;

use lalrpop_util::lalrpop_mod;
use tapesmith_passes::lang::Labels;
use tapesmith_passes::lang::mcpc::{Instruction, MAX_INSTRUCTIONS, McpcProgram, Register};

use super::text::{Text, is_word_character};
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
/// Words of the hardware's peripherals, which brainfuck has nothing for.
const PERIPHERALS: [&str; 4] = ["mac", "macrs", "random", "configure"];
/// Words and symbols that only the 16-bit machine's assembler takes.
const SIXTEEN_BIT: [&str; 21] = [
    "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15", "c2", "push", "pop", "peek", "call",
    "return", "repeat", "exit", "get", "set", "toggle", "{", "}",
];
/// How many definitions in a row may each use one that stands below it. A cycle reaches this.
const MOST_FORWARD_USES: usize = 64;

pub fn parse(cx: &mut Context, source: &Source) -> Result<McpcProgram, Diagnostic> {
    cx.labels = Labels::ignoring_case();
    let mut definitions = Definitions::default();
    let statements = cx.statements(source, MAX_INSTRUCTIONS, |cx, line| {
        let mut line = line.without_comment('#');
        let stripped = match line.peek() {
            Some('!') => definitions.add(line.take(line.text.len())),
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
    definitions.expand(cx, statement)?.parse(statement, usage, |tokens| grammar.parse(cx, tokens))
}

/// For each name in lower case, where each `!define` of it ends and what that makes it stand for.
///
/// A name means its latest definition above the use. If there is none above, it means the file's
/// last, as it always does in the author's assembler.
#[derive(Default)]
struct Definitions<'s>(HashMap<String, Vec<(u32, Tokens<'s>)>>);

impl<'s> Definitions<'s> {
    fn add(&mut self, mut line: Text<'s>) -> Result<(), Diagnostic> {
        let directive = line.take_field();
        line.skip_spaces();
        let name = take_name(&mut line);
        if directive.among(["!define"]).is_none() {
            let error = directive.error(format!("unknown directive {directive}"));
            return Err(error.suggesting(directive.text, ["!define"]));
        }
        if name.peek().is_none_or(char::is_numeric) || !line.text.starts_with(char::is_whitespace) {
            return Err(directive.error("expected a name and a text after `!define`"));
        }
        let tokens = self.tokens(line)?;
        self.0.entry(name.text.to_lowercase()).or_default().push((line.span.end, tokens));
        Ok(())
    }

    fn above(&self, word: Text<'_>) -> Option<&Tokens<'s>> {
        let all = self.0.get(&word.text.to_lowercase())?;
        let above = &all[..all.partition_point(|&(end, _)| end < word.span.start)];
        above.last().map(|(_, tokens)| tokens)
    }

    /// The tokens of the text. A word that means nothing yet is left as a [`Token::Name`].
    fn tokens(&self, text: Text<'s>) -> Result<Tokens<'s>, Diagnostic> {
        let mut tokens = Tokens::default();
        tokens.scan(text, |text, tokens| {
            if let Some(number) = text.take_number() {
                tokens.push(Token::Number(number), number);
            } else if text.peek() == Some('@') {
                let label = text.take_field();
                tokens.push(Token::Label(label_name(label)), label);
            } else {
                match take_name(text) {
                    word if word.is_empty() => tokens.push_symbol(text, &SYMBOLS),
                    word => match self.above(word) {
                        Some(defined) => substitute(tokens, defined, word),
                        None => tokens.push(keyword(word).unwrap_or(Token::Name(word.text)), word),
                    },
                }
            }
            Ok(())
        })?;
        Ok(tokens)
    }

    /// The tokens of an instruction, with no name left.
    fn expand(&self, cx: &Context, statement: Text<'s>) -> Result<Tokens<'s>, Diagnostic> {
        let mut tokens = self.tokens(statement)?;
        for _ in 0..=MOST_FORWARD_USES {
            let mut is_complete = true;
            for (token, written) in std::mem::take(&mut tokens.0) {
                match token {
                    Token::Name(name) => {
                        let last = self.0.get(&name.to_lowercase()).and_then(|all| all.last());
                        let unknown = || self.unknown(cx, Text { text: name, ..written });
                        substitute(&mut tokens, &last.ok_or_else(unknown)?.1, written);
                        is_complete = false;
                    }
                    Token::Stray if written.among(SIXTEEN_BIT).is_some() => {
                        return Err(self.unknown(cx, written));
                    }
                    _ => tokens.push(token, written),
                }
            }
            if is_complete {
                return Ok(tokens);
            }
        }
        let limit = format!("the limit of {MOST_FORWARD_USES}");
        Err(statement
            .error(format!("definitions use each other in a cycle, or deeper than {limit}")))
    }

    fn unknown(&self, cx: &Context, word: Text<'_>) -> Diagnostic {
        let error = word.error(format!("unknown word {word}"));
        if cx.labels.get(word.text).is_some() {
            error.with_help(format!("a label is used as `@{}`", word.text))
        } else if word.among(PERIPHERALS).is_some() {
            word.error(format!("{word} needs a peripheral of the hardware, which is not supported"))
        } else if word.among(SIXTEEN_BIT).is_some() {
            word.error(format!(
                "{word} belongs to the 16-bit MCPC; only the 8-bit one is supported"
            ))
        } else {
            let mut defined: Vec<_> = self.0.keys().map(String::as_str).collect();
            defined.sort_unstable();
            error.suggesting(word.text, KEYWORDS.into_iter().chain(defined))
        }
    }
}

/// A word, which may start with `$`.
fn take_name<'s>(text: &mut Text<'s>) -> Text<'s> {
    let word = text.text.strip_prefix('$').unwrap_or(text.text);
    text.take(text.text.len() - word.trim_start_matches(is_word_character).len())
}

/// The tokens are placed at the name, so that an error shows on the line that uses it.
fn substitute<'s>(tokens: &mut Tokens<'s>, defined: &Tokens<'s>, name: Text<'s>) {
    for &(token, _) in defined.0.iter().take(MOST_TOKENS.saturating_sub(tokens.0.len())) {
        let token = match token {
            Token::Number(number) => Token::Number(Text { span: name.span, ..number }),
            Token::Label(label) => Token::Label(Text { span: name.span, ..label }),
            _ => token,
        };
        tokens.push(token, name);
    }
}

fn keyword(word: Text<'_>) -> Option<Token<'_>> {
    match word.text.to_ascii_lowercase().as_bytes() {
        b"pc" => Some(Token::Register(Register::PC.0)),
        b"rc" | b"c1" => Some(Token::Register(Register::RC.0)),
        [b'r', digit @ b'0'..=b'7'] => Some(Token::Register(digit - b'0')),
        b"true" => Some(Token::Number(Text { text: "1", ..word })),
        b"false" => Some(Token::Number(Text { text: "0", ..word })),
        _ => word.among(KEYWORDS).map(Token::Fixed),
    }
}

/// A number as the author's assembler reads it, which is as Python does: `0o` is octal, and `_` may
/// stand between digits.
pub fn value(cx: &Context, number: Text<'_>) -> Result<u8, Diagnostic> {
    let digits = number.text.replace('_', "").to_ascii_lowercase();
    let octal =
        digits.contains("0o").then(|| i64::from_str_radix(&digits.replacen("0o", "", 1), 8));
    let respelled = octal.and_then(Result::ok).map_or(digits, |value| value.to_string());
    let value = cx.constant(Text { text: &respelled, ..number });
    Ok(value.or_else(|_| cx.constant(number))? as u8)
}
