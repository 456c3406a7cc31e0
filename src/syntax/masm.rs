//! Reads micro assembly.

use lalrpop_util::lalrpop_mod;
use tapesmith_passes::lang::MAX_INSTRUCTIONS;
use tapesmith_passes::lang::masm::{Instruction, MasmProgram};

use super::text::Text;
use super::token::{Token, Tokens, unknown_instruction};
use super::{Context, Diagnostic, Source};

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/masm.rs"
);

const LETTERS: [&str; 6] = ["L", "D", "S", "J", "R", "W"];
const SYMBOLS: [&str; 7] = ["+", "-", "=", "<", ">", "@", "*"];

pub fn parse(cx: &mut Context, source: &Source) -> Result<MasmProgram, Diagnostic> {
    let lines =
        cx.statements(source, MAX_INSTRUCTIONS, |_, line| Some(line.without_comment(';')))?;
    Ok(MasmProgram { word: cx.word.width, instructions: cx.instructions(&lines, instruction) })
}

fn instruction(cx: &mut Context, line: Text<'_>) -> Result<Instruction, Diagnostic> {
    let mut tokens = Tokens::default();
    tokens.scan(line, |text, tokens| {
        let letters = text.take_while(|it| it.is_alphabetic() && tokens.0.is_empty());
        if !letters.is_empty() {
            let unknown = || unknown_instruction(letters, []).with_help(INSTRUCTIONS);
            let letter = letters.among(LETTERS).ok_or_else(unknown)?;
            tokens.push(Token::Fixed(if letter == "S" { "D" } else { letter }), letters);
        } else if text.text.starts_with(|first: char| first.is_ascii_digit()) {
            let number = text.take_word();
            tokens.push(Token::Number(number), number);
        } else {
            tokens.push_symbol(text, &SYMBOLS);
        }
        Ok(())
    })?;
    let usage = || Some(INSTRUCTIONS.to_owned());
    tokens.parse(line, usage, |tokens| grammar::InstructionParser::new().parse(cx, tokens))
}

const INSTRUCTIONS: &str = "`L + - J = < >` take `N`, `@N` or `*N`, where N is not negative; \
                            `D` takes `@N` or `*N`; `R` and `W` take nothing";
