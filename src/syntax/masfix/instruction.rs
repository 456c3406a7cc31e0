//! Reads one instruction: cuts its mnemonic into a stem and suffixes, and checks them and the
//! number of operands against the grammar. The immediate is left 0, for the assembler to fill in.

use lalrpop_util::lalrpop_mod;
use tapesmith_passes::lang::masfix::{Condition, Instruction, Operator, Register};

use crate::syntax::Diagnostic;
use crate::syntax::text::Text;
use crate::syntax::token::{MOST_TOKENS, Token, Tokens, unknown_instruction};

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/masfix.rs"
);

/// Longer ones first, since the longest that fits is meant.
const STEMS: [&str; 14] =
    ["swap", "outu", "outc", "mov", "str", "jmp", "inc", "ipc", "inu", "inl", "ld", "b", "l", "s"];

pub fn parse<'s>(
    statement: Text<'s>,
    mnemonic: Text<'s>,
    operands: impl IntoIterator<Item = (Token<'s>, Text<'s>)>,
) -> Result<Instruction, Diagnostic> {
    if mnemonic.text.ends_with(':') {
        let error = mnemonic.error("a label's colon comes before its name");
        return Err(error.with_help("as in `:loop`"));
    }
    let (mut tokens, stem) = cut_mnemonic(mnemonic)?;
    tokens.0.extend(operands);
    let grammar = grammar::InstructionParser::new();
    tokens.parse(statement, || Some(usage(stem)), |tokens| grammar.parse(tokens))
}

/// Whether the name is an instruction as it stands, or would be with an immediate.
pub fn is_mnemonic(name: &str) -> bool {
    let name = Text::new(name, 0);
    let parses = |operand| parse(name, name, operand).is_ok();
    let has_stem = STEMS.iter().any(|stem| name.text.starts_with(stem));
    has_stem && (parses(None) || parses(Some((Token::Number(name), name))))
}

/// The tokens of a mnemonic, and its stem.
fn cut_mnemonic(whole: Text<'_>) -> Result<(Tokens<'_>, &'static str), Diagnostic> {
    let mut rest = whole;
    let found = STEMS.into_iter().find_map(|stem| Some((stem, rest.take_prefix(stem)?)));
    let (stem, written) = found
        .ok_or_else(|| unknown_instruction(whole, STEMS.into_iter().filter(|it| it.len() > 1)))?;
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
