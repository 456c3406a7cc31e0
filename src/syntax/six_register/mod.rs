//! Reads six-register assembly.

mod constants;
mod lexer;
mod mnemonics;

use std::collections::BTreeSet;

use lalrpop_util::lalrpop_mod;
use num_bigint::{BigInt, BigUint};
use tapesmith_passes::lang::MAX_INSTRUCTIONS;
use tapesmith_passes::lang::six_register::{Instruction, Place, SixRegisterProgram};
use tapesmith_passes::span::Span;

use self::constants::{Constants, Scope};
use self::lexer::register;
use super::text::Text;
use super::word::Choice;
use super::{Context, Diagnostic, Source};

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/six_register.rs"
);

/// A line `NAME = 26`.
struct Definition<'s> {
    name: Text<'s>,
    value: Text<'s>,
    /// The index of the next instruction, which is what `IP` means in the value.
    index: usize,
}

pub fn parse(
    cx: &mut Context,
    source: &Source,
    word: Choice,
) -> Result<SixRegisterProgram, Diagnostic> {
    let natural = word == Choice::Natural;
    let mut definitions = Vec::new();
    let statements = cx.statements(source, MAX_INSTRUCTIONS, |cx, line| {
        let mut line = lexer::without_comment(line);
        if let Some(definition) = definition(line, cx.index) {
            definitions.push(definition);
            return None;
        }
        cx.define_leading(&mut line, &[':', ',']);
        (!line.is_empty()).then_some(line)
    })?;
    let mut constants = Constants { natural, ..Constants::default() };
    for definition in &definitions {
        if let Err(error) = define(&mut Scope { cx, constants: &mut constants }, definition) {
            cx.report(error);
        }
    }
    let instructions = cx.instructions(&statements, |cx, statement| {
        instruction(&mut Scope { cx, constants: &mut constants }, statement).map_err(|error| {
            match statement.text.contains("//") || statement.text.starts_with(['#', '/']) {
                true => Diagnostic { help: Some("a comment starts with `;`".into()), ..error },
                false => error,
            }
        })
    });
    let program = SixRegisterProgram { word: cx.word, natural, instructions };
    warn_of_hidden_labels(cx);
    if program.instructions.len() == statements.len() {
        warn_of_bare_writes(cx, &program, &constants.bare_writes);
    }
    Ok(program)
}

fn definition(mut line: Text<'_>, index: usize) -> Option<Definition<'_>> {
    let name = lexer::take_name(&mut line)?;
    line.skip_spaces();
    line.take_prefix("=")?;
    Some(Definition { name, value: line.trimmed(), index })
}

fn define(
    scope: &mut Scope,
    &Definition { name, value, index }: &Definition,
) -> Result<(), Diagnostic> {
    if register(name.text).is_some() {
        let error = name.error(format!("{name} is a register, so it cannot name a constant"));
        return Err(error.with_help(format!("to set it, write `MOV {} 5`", name.text)));
    }
    scope.cx.index = index;
    let value = match value.is_empty() {
        true => Err(name.error(format!("{name} is given no value"))),
        false => evaluate(scope, value),
    };
    // A name whose value is wrong is still defined, so that its uses are not reported too.
    scope.define(name, value.clone().unwrap_or(BigInt::from(1)))?;
    let help = "a definition may use labels, and the constants that are defined above it";
    value.map(drop).map_err(|error| error.with_help(help))
}

fn instruction(scope: &mut Scope, statement: Text<'_>) -> Result<Instruction, Diagnostic> {
    let mut operands = statement;
    let written = match operands.take_word() {
        word if word.is_empty() => operands.take_field(),
        word => word,
    };
    let mnemonic = mnemonics::recognise(written)?;
    if scope.constants.natural && matches!(mnemonic, "AND" | "OR" | "XOR" | "SHL" | "SHR") {
        let error = written.error(format!("{written} works on bits, which a `nat` does not have"));
        return Err(error.with_help("use `MUL`, `DIV` and `MOD`, or a fixed word such as `u32`"));
    }
    let (tokens, grammar) =
        (lexer::instruction(mnemonic, written, operands)?, grammar::InstructionParser::new());
    tokens.parse(statement, || mnemonics::usage(mnemonic), |it| grammar.parse(scope, it))
}

fn evaluate(scope: &mut Scope, expression: Text<'_>) -> Result<BigInt, Diagnostic> {
    let usage = "a constant is numbers, characters and names with `+ - * /` and brackets; in an \
                 operand it has no spaces";
    let grammar = grammar::SumParser::new();
    lexer::expression(expression).parse(
        expression,
        || Some(usage.into()),
        |it| grammar.parse(scope, it),
    )
}

fn warn_of_hidden_labels(cx: &mut Context) {
    let hidden = cx.labels.iter().filter(|label| register(&label.name).is_some());
    for label in hidden.cloned().collect::<Vec<_>>() {
        let message = format!("`{}` means the register wherever a register may stand", label.name);
        cx.report(Diagnostic::warning(label.span, message));
    }
}

/// `WRITE 72` reads memory, which is a slip if nothing is ever stored there.
fn warn_of_bare_writes(
    cx: &mut Context,
    program: &SixRegisterProgram,
    bare_writes: &[(BigUint, Span)],
) {
    let mut stored = BTreeSet::new();
    for located in &program.instructions {
        match &located.instruction {
            Instruction::Mov(Place::MemoryAt(_), _) => return,
            Instruction::Mov(Place::Memory(address), _) => _ = stored.insert(address),
            _ => {}
        }
    }
    for (address, span) in bare_writes.iter().filter(|(address, _)| !stored.contains(address)) {
        let message =
            format!("this writes the memory at address {address}, where nothing is stored");
        let help = format!("to write the number itself, use `WRITE #{address}`");
        cx.report(Diagnostic::warning(*span, message).with_help(help));
    }
}
