//! Reads AMA.

use lalrpop_util::lalrpop_mod;
use tapesmith_passes::lang::MAX_INSTRUCTIONS;
use tapesmith_passes::lang::ama::{AmaProgram, Instruction, OPCODES, Stream};
use tapesmith_passes::span::Span;

use super::text::{Text, magnitude};
use super::token::{Token, Tokens, unknown_instruction};
use super::{Context, Diagnostic, Source};

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/ama.rs"
);

const LAST_STREAM: u8 = 7;

pub fn parse(cx: &mut Context, source: &Source, meta: &[u8]) -> Result<AmaProgram, Diagnostic> {
    let statements = cx.statements(source, MAX_INSTRUCTIONS, |cx, line| {
        let mut line = line.without_comment(';');
        cx.define_leading(&mut line, &[':']);
        (!line.is_empty()).then_some(line)
    })?;
    Ok(AmaProgram { meta: meta.to_vec(), instructions: cx.instructions(&statements, instruction) })
}

fn instruction(cx: &mut Context, statement: Text<'_>) -> Result<Instruction, Diagnostic> {
    let mut rest = statement;
    let written = rest.take_field();
    let (mnemonic, sigils) = OPCODES
        .into_iter()
        .find(|(mnemonic, _)| mnemonic.eq_ignore_ascii_case(written.text))
        .ok_or_else(|| unknown_instruction(written, OPCODES.map(|(mnemonic, _)| mnemonic)))?;
    let mut tokens = Tokens(vec![(Token::Fixed(mnemonic), written)]);
    tokens.scan(rest, |text, tokens| {
        let mut field = text.take_field();
        match field.text.as_bytes() {
            [b'r' | b'R', digit @ b'0'..=b'7'] => tokens.push(Token::Register(digit - b'0'), field),
            [sigil @ (b'#' | b'$' | b'!' | b'@'), _, ..] => {
                tokens.push_symbol(&mut field, &["#", "$", "!", "@"]);
                let token = if *sigil == b'@' { Token::Label } else { Token::Number };
                tokens.push(token(field), field);
            }
            _ => tokens.push(Token::Stray, field),
        }
        Ok(())
    })?;
    let grammar = grammar::InstructionParser::new();
    tokens.parse(statement, || Some(usage(mnemonic, sigils)), |tokens| grammar.parse(cx, tokens))
}

fn usage(mnemonic: &str, sigils: &str) -> String {
    let operands: String = sigils.chars().map(|sigil| format!(" {sigil}N")).collect();
    format!("the form is `{mnemonic}{operands}`")
}

pub fn hexadecimal(number: Text<'_>, bits: u32) -> Result<u32, Diagnostic> {
    let most = u32::MAX >> (32 - bits);
    match magnitude(number.text, 16) {
        Some(value) if value <= most.into() => Ok(value as u32),
        Some(_) => Err(number.error(format!("{number} does not fit {bits} bits, 0 to {most:x}"))),
        None => Err(number
            .error(format!("{number} is not a hexadecimal number"))
            .with_help("a number is only its digits, as in `!ff`; a label is used as `@name`")),
    }
}

pub fn alloc(first: u32, (last, span): (u32, Span)) -> Result<Instruction, Diagnostic> {
    if last < first {
        let error = Diagnostic::error(span, "the allocation ends before it starts");
        return Err(error.with_help("`alloc` takes the first address and the last, not a length"));
    }
    Ok(Instruction::Alloc(first, last))
}

pub fn sys(operation: u8, (argument, span): (u8, Span)) -> Result<Instruction, Diagnostic> {
    match operation {
        0 | 1 if argument > LAST_STREAM => {
            Err(Diagnostic::error(span, format!("there is no stream {argument:x}; the last is 7")))
        }
        0 => Ok(Instruction::ReadLine(Stream(argument))),
        1 => Ok(Instruction::Drain(Stream(argument))),
        _ => Ok(Instruction::OtherSys(operation, argument)),
    }
}
