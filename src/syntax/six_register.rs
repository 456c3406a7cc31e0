//! Reads six-register assembly.

use fxhash::FxHashSet;
use lalrpop_util::lalrpop_mod;
use tapesmith_passes::lang::MAX_INSTRUCTIONS;
use tapesmith_passes::lang::six_register::{Instruction, Place, Register, SixRegisterProgram};
use tapesmith_passes::span::Span;

use super::text::{Text, magnitude};
use super::token::{Token, Tokens, unknown_instruction};
use super::{Context, Diagnostic, Source};

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/six_register.rs"
);

/// The mnemonics, by the operands that they take.
const FORMS: [(&[&str], &str); 7] = [
    (&["ADD", "SUB", "MUL", "DIV", "MOD"], "a register and a value"),
    (&["ABS", "SQR", "POP", "TOP", "READ"], "a register"),
    (&["MOV"], "a register or an address, and a value"),
    (&["PUSH", "JMP", "WRITE"], "a value"),
    (&["GOTO"], "a label"),
    (&["EQ", "NEQ", "GT", "LT", "GTE", "LTE"], "two values"),
    (&["NOP"], "nothing"),
];

pub fn parse(cx: &mut Context, source: &Source) -> Result<SixRegisterProgram, Diagnostic> {
    let statements = cx.statements(source, MAX_INSTRUCTIONS, |cx, line| {
        let mut line = without_comment(line);
        cx.define_leading(&mut line, &[':', ',']);
        (!line.is_empty()).then_some(line)
    })?;
    let mut bare_writes = Vec::new();
    let instructions = cx.instructions(&statements, |cx, statement| {
        let (tokens, mnemonic) = tokens(statement)?;
        let grammar = grammar::InstructionParser::new();
        tokens.parse(statement, || usage(mnemonic), |it| grammar.parse(cx, &mut bare_writes, it))
    });
    let program = SixRegisterProgram { word: cx.word, instructions };
    warn_of_hidden_labels(cx);
    if program.instructions.len() == statements.len() {
        warn_of_bare_writes(cx, &program, &bare_writes);
    }
    Ok(program)
}

/// A `;` in quotes starts no comment.
fn without_comment(mut line: Text<'_>) -> Text<'_> {
    let mut rest = line;
    while rest.peek().is_some_and(|next| next != ';') {
        take_quoted(&mut rest).unwrap_or_else(|| rest.take_character());
    }
    line.take(line.text.len() - rest.text.len()).trimmed()
}

/// From an opening quote, past one character or escape, to the closing quote or the next space.
fn take_quoted<'s>(text: &mut Text<'s>) -> Option<Text<'s>> {
    let mut rest = *text;
    rest.take_prefix("'")?;
    rest.take_prefix("\\");
    rest.take_character();
    rest.take_while(|it| it != '\'' && !it.is_whitespace());
    rest.take_prefix("'");
    Some(text.take(text.text.len() - rest.text.len()))
}

fn tokens(mut statement: Text<'_>) -> Result<(Tokens<'_>, &'static str), Diagnostic> {
    let mnemonics = || FORMS.iter().flat_map(|(mnemonics, _)| mnemonics.iter().copied());
    let written = match statement.take_word() {
        word if word.is_empty() => statement.take_field(),
        word => word,
    };
    let mnemonic =
        written.among(mnemonics()).ok_or_else(|| unknown_instruction(written, mnemonics()))?;
    let mut tokens = Tokens(vec![(Token::Fixed(mnemonic), written)]);
    tokens.scan(statement, |text, tokens| {
        if let Some(number) = text.take_number() {
            tokens.push(Token::Number(number), number);
        } else if let Some(quoted) = take_quoted(text) {
            tokens.push(Token::Character(quoted), quoted);
        } else if let Some(quote) = text.take_prefix("\"") {
            return Err(quote.error("there are no strings in double quotes").with_help(CHARACTERS));
        } else if text.text.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            let word = text.take_word();
            let register = register(word.text).filter(|_| mnemonic != "GOTO");
            tokens.push(register.unwrap_or(Token::Label(word)), word);
        } else {
            tokens.push_symbol(text, &["#", "$", ","]);
        }
        Ok(())
    })?;
    Ok((tokens, mnemonic))
}

fn register(name: &str) -> Option<Token<'static>> {
    let general = Register::ALL.into_iter().find(|it| it.name().eq_ignore_ascii_case(name));
    let ip = || name.eq_ignore_ascii_case("IP").then_some(Token::Fixed("IP"));
    general.map(|register| Token::Register(register as u8)).or_else(ip)
}

fn usage(mnemonic: &str) -> Option<String> {
    let (_, operands) = FORMS.iter().find(|(mnemonics, _)| mnemonics.contains(&mnemonic))?;
    Some(format!("`{mnemonic}` takes {operands}"))
}

const CHARACTERS: &str = r"write one character or escape in single quotes: 'H', '\n', '\x1b'";

pub fn character(cx: &mut Context, quoted: Text<'_>) -> Result<u32, Diagnostic> {
    let inside = quoted.text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    let code = inside.and_then(code_of);
    let code = code.ok_or_else(|| {
        quoted.error(format!("{quoted} is not a character")).with_help(CHARACTERS)
    })?;
    if code > cx.word.width.mask() {
        return Err(quoted.error(format!("{quoted} is {code}, which does not fit `{}`", cx.word)));
    }
    if !quoted.text.is_ascii() {
        let message = format!("{quoted} is not ASCII: it stands for its code point, {code}");
        let help = "`WRITE` puts out one byte; in UTF-8 this character has several";
        cx.report(Diagnostic::warning(quoted.span, message).with_help(help));
    }
    Ok(code)
}

fn code_of(inside: &str) -> Option<u32> {
    let Some(escape) = inside.strip_prefix('\\') else {
        return inside.parse::<char>().ok().map(u32::from);
    };
    Some(match escape {
        "0" => 0,
        "a" => 7,
        "b" => 8,
        "t" => 9,
        "n" => 10,
        "v" => 11,
        "f" => 12,
        "r" => 13,
        "e" => 27,
        "\\" | "'" | "\"" => escape.as_bytes()[0].into(),
        _ => magnitude(escape.strip_prefix('x').filter(|digits| digits.len() == 2)?, 16)? as u32,
    })
}

/// The number of the instruction at `index`, as a word.
pub fn instruction_number(cx: &Context, index: usize, span: Span) -> Result<u32, Diagnostic> {
    let number = index as u32 + 1;
    if number > cx.word.width.mask() {
        let message = format!("instruction number {number} does not fit `{}`", cx.word);
        let help = "`GOTO` has no such limit; or choose a wider word with `--word`";
        return Err(Diagnostic::error(span, message).with_help(help));
    }
    Ok(number)
}

fn warn_of_hidden_labels(cx: &mut Context) {
    let hidden = cx.labels.iter().filter(|label| register(&label.name).is_some());
    for label in hidden.cloned().collect::<Vec<_>>() {
        let message = format!("`{}` means the register everywhere but after `GOTO`", label.name);
        cx.report(Diagnostic::warning(label.span, message));
    }
}

/// `WRITE 72` reads memory, which is a slip if nothing is ever stored there.
fn warn_of_bare_writes(
    cx: &mut Context,
    program: &SixRegisterProgram,
    bare_writes: &[(u32, Span)],
) {
    let mut stored = FxHashSet::default();
    for located in &program.instructions {
        match located.instruction {
            Instruction::Mov(Place::MemoryAt(_), _) => return,
            Instruction::Mov(Place::Memory(address), _) => _ = stored.insert(address),
            _ => {}
        }
    }
    for &(address, span) in bare_writes.iter().filter(|(address, _)| !stored.contains(address)) {
        let message =
            format!("this writes the memory at address {address}, where nothing is stored");
        let help = format!("to write the number itself, use `WRITE #{address}`");
        cx.report(Diagnostic::warning(span, message).with_help(help));
    }
}
