//! Turns micro assembly into a `.masm` program and its text, for `--emit micro`.

use crate::brainfuck::dialect::Eof;
use crate::lang::Located;
use crate::lang::masm::{self, Instruction};
use crate::micro::{self, Comparison, MicroProgram, Op, Operator, Relation};
use crate::span::Span;

/// Line 1 is left blank, for the comment that states the word.
const FIRST_LINE: u64 = 2;

/// The same program in the nine instructions, as [`micro::expand`] writes it.
pub fn to_plain(program: &MicroProgram, eof: Eof) -> masm::MasmProgram {
    let core = micro::expand(program, eof);
    let lines =
        core.instructions.iter().map(|it| Located { instruction: line(it.op), span: it.origin });
    let instructions = std::iter::once(Instruction::Blank.into()).chain(lines).collect();
    masm::MasmProgram { word: program.word, instructions }
}

fn line(op: Op) -> Instruction {
    match op {
        Op::Nop => Instruction::Blank,
        Op::Load(operand) => Instruction::Load(operand),
        Op::Dump(place) => Instruction::Dump(place),
        Op::Apply(Operator::Add, operand) => Instruction::Add(operand),
        Op::Apply(Operator::Subtract, operand) => Instruction::Subtract(operand),
        Op::Jump(target) => Instruction::Jump(FIRST_LINE + u64::from(target.0)),
        Op::SkipIf(Comparison { relation, .. }, operand) => match relation {
            Relation::Equal => Instruction::SkipIfEqual(operand),
            Relation::Less => Instruction::SkipIfLess(operand),
            Relation::Greater => Instruction::SkipIfGreater(operand),
            _ => unreachable!("{op:?} was expanded"),
        },
        Op::Read => Instruction::Read,
        Op::Write => Instruction::Write,
        _ => unreachable!("{op:?} was expanded"),
    }
}

/// The program's text, with each instruction of `source` quoted where its translation starts. The
/// quotes trail, because a comment on a line of its own would be what a skip passes.
pub fn plain_text(program: &masm::MasmProgram, source: &str) -> String {
    let line_ends: Vec<_> = memchr::memchr_iter(b'\n', source.as_bytes()).collect();
    let mut spans = program.instructions.iter().map(|located| located.span);
    let mut quoted = Span::default();
    let mut text = String::new();
    for line in program.to_string().lines() {
        let span = spans.next().unwrap_or_default();
        match source.get(span.range()) {
            Some(quote) if span != quoted && !quote.is_empty() => {
                let number = 1 + line_ends.partition_point(|&at| at < span.start as usize);
                text += &format!("{line:<15} ; line {number}: {quote}");
            }
            _ => text += line,
        }
        text.push('\n');
        quoted = span;
    }
    text
}
