//! Reads Masfix.

use lalrpop_util::lalrpop_mod;
use tapesmith_passes::lang::masfix::{
    Condition, Instruction, MasfixProgram, Operator, Register, Target,
};
use tapesmith_passes::lang::{Label, MAX_INSTRUCTIONS};
use tapesmith_passes::span::Span;

use super::context::bad_label_name;
use super::text::{Text, magnitude};
use super::token::{MOST_TOKENS, Token, Tokens, unknown_instruction};
use super::{Context, Diagnostic, Source};

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/masfix.rs"
);

/// Longer ones first, since the longest that fits is meant.
const STEMS: [&str; 14] =
    ["swap", "outu", "outc", "mov", "str", "jmp", "inc", "ipc", "inu", "inl", "ld", "b", "l", "s"];

pub fn parse(cx: &mut Context, source: &Source) -> Result<MasfixProgram, Diagnostic> {
    let statements = cx.statements(source, MAX_INSTRUCTIONS, |cx, line| {
        let mut line = line.without_comment(';');
        if let Err(error) = define_label(cx, &mut line) {
            cx.report(error);
            return None;
        }
        (!line.is_empty()).then_some(line)
    })?;
    for (name, index) in [("begin", 0), ("end", statements.len())] {
        let label = Label { name: name.to_owned(), index, span: Span::default() };
        cx.labels.define(label).expect("a program may not define these two");
    }
    Ok(MasfixProgram {
        literal: cx.literal,
        instructions: cx.instructions(&statements, instruction),
    })
}

/// Takes a label off the front of the line, if there is one.
fn define_label(cx: &mut Context, line: &mut Text<'_>) -> Result<(), Diagnostic> {
    let Some(colon) = line.take_prefix(":") else { return Ok(()) };
    line.skip_spaces();
    let name = line.take_field();
    line.skip_spaces();
    if name.is_empty() {
        Err(colon.error("expected a label's name after `:`"))
    } else if !is_name(name.text) {
        Err(bad_label_name(name))
    } else if matches!(name.text, "begin" | "end") {
        Err(name.error(format!("label {name} is defined already, by the language")))
    } else if is_mnemonic(cx, name) {
        Err(name.error(format!("{name} is an instruction, so it cannot be a label's name")))
    } else {
        cx.define(name);
        line.take_prefix(":")
            .map_or(Ok(()), |colon| Err(colon.error("a line may have only one label")))
    }
}

fn is_name(text: &str) -> bool {
    !text.starts_with(|first: char| first.is_ascii_digit())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Whether the name is an instruction as it stands, or would be with an immediate.
fn is_mnemonic(cx: &mut Context, name: Text<'_>) -> bool {
    let Ok((mut tokens, _)) = cut_mnemonic(name) else { return false };
    let mut parses = |tokens: &Tokens<'_>| {
        tokens.parse(name, || None, |it| grammar::InstructionParser::new().parse(cx, it)).is_ok()
    };
    parses(&tokens) || {
        tokens.push(Token::Number(Text { text: "0", ..name }), name);
        parses(&tokens)
    }
}

fn instruction(cx: &mut Context, statement: Text<'_>) -> Result<Instruction, Diagnostic> {
    let mut rest = statement;
    let (mut tokens, stem) = cut_mnemonic(rest.take_field())?;
    tokens.scan(rest, |text, tokens| {
        let field = text.take_field();
        let token = match field.peek() {
            Some('%') => return Err(directive(field)),
            Some('0'..='9' | '-') => Token::Number(field),
            _ if is_name(field.text) => Token::Label(field),
            _ => Token::Stray,
        };
        tokens.push(token, field);
        Ok(())
    })?;
    let grammar = grammar::InstructionParser::new();
    let instruction = tokens.parse(statement, || Some(usage(stem)), |it| grammar.parse(cx, it))?;
    if cx.index > u16::MAX.into() && reads_p(instruction) {
        return Err(statement.error(format!("`p` is {} here, but a word ends at 65535", cx.index)));
    }
    Ok(instruction)
}

/// The tokens of a mnemonic, and its stem.
fn cut_mnemonic(whole: Text<'_>) -> Result<(Tokens<'_>, &'static str), Diagnostic> {
    let mut rest = whole;
    let found = STEMS.into_iter().find_map(|stem| Some((stem, rest.take_prefix(stem)?)));
    let (stem, written) = found.ok_or_else(|| match whole.peek() {
        Some('%') => directive(whole),
        _ => unknown_instruction(whole, STEMS.into_iter().filter(|stem| stem.len() > 1)),
    })?;
    let mut tokens = Tokens(vec![(Token::Fixed(stem), written)]);
    if matches!(stem, "b" | "l" | "s") {
        if rest.text.starts_with(['r', 'm']) {
            tokens.push_symbol(&mut rest, &["r", "m"]);
        }
        match Condition::ALL.into_iter().find_map(|it| Some((it, rest.take_prefix(it.suffix())?))) {
            Some((condition, written)) => tokens.push(Token::Condition(condition), written),
            None if !rest.is_empty() => tokens.push(Token::Stray, rest.take_field()),
            None => {}
        }
    }
    while !rest.is_empty() && tokens.0.len() < MOST_TOKENS {
        match Operator::ALL.into_iter().find_map(|it| Some((it, rest.take_prefix(it.suffix())?))) {
            Some((operator, written)) => tokens.push(Token::Operator(operator), written),
            None => tokens.push_symbol(&mut rest, &Register::ALL.map(Register::suffix)),
        }
    }
    Ok((tokens, stem))
}

fn directive(written: Text<'_>) -> Diagnostic {
    written
        .error(format!("{written} belongs to the macro layer, which is not in the specification"))
        .with_help("expand the program's directives and macros first")
}

fn usage(stem: &str) -> String {
    let (suffixes, example) = match stem {
        "mov" | "str" | "ld" | "jmp" => ("an optional operator, then a target", "a"),
        "b" | "l" | "s" => ("an optional `r` or `m`, a condition, then a target", "meq"),
        "outc" | "outu" => ("a target", ""),
        "inc" | "ipc" | "inu" => return format!("`{stem}` takes only the suffix `r` or `m`"),
        _ => return format!("`{stem}` takes nothing"),
    };
    let start = format!("{stem}{example}");
    format!("`{stem}` goes on with {suffixes}, as in `{start} 5`, `{start}r` or `{start}rt 5`")
}

pub fn label(cx: &Context, name: Text<'_>) -> Result<u16, Diagnostic> {
    cx.label_value(name).map(|value| value as u16).map_err(|error| match name.text {
        "h" | "m" | "r" | "p" => error.with_help("a register is a suffix, with no space before it"),
        _ => error,
    })
}

pub fn immediate(cx: &mut Context, number: Text<'_>) -> Result<u16, Diagnostic> {
    let value = magnitude(number.text, 10).and_then(|value| u16::try_from(value).ok());
    let value = value
        .ok_or_else(|| number.error(format!("{number} is not a decimal number from 0 to 65535")))?;
    if number.text.len() > 1 && number.text.starts_with('0') {
        let message = format!("{number} has a leading zero; it is read as the decimal {value}");
        cx.report(Diagnostic::warning(number.span, message));
    }
    Ok(value)
}

fn reads_p(instruction: Instruction) -> bool {
    match instruction {
        Instruction::Assign(Register::P, Some(_), _) => true,
        Instruction::Assign(.., target)
        | Instruction::Branch(.., target)
        | Instruction::Compare { right: target, .. }
        | Instruction::OutChar(target)
        | Instruction::OutUnsigned(target) => {
            matches!(target, Target::Register(Register::P) | Target::Operation(Register::P, ..))
        }
        _ => false,
    }
}
