//! Expands strings, and reads that test for the end of input, into reads and writes of bytes.

use super::Relation::Equal;
use super::{Assembler, MicroProgram, Op};
use crate::brainfuck::dialect::Eof;

/// A plain read cannot preset its cell, so under [`Eof::Unchanged`] the byte 0 counts as the end.
pub fn expand_io(program: &MicroProgram, eof: Eof) -> MicroProgram {
    let end_marker = if eof == Eof::MinusOne { program.word.mask() } else { 0 };
    let kept = |op| !matches!(op, Op::WriteText(_) | Op::ReadOr(_));
    Assembler::rewrite(program, kept, |asm, _, op| match op {
        Op::WriteText(text) => {
            let saved = asm.variable("accumulator");
            asm.dump(saved);
            for &byte in program.text(text).iter() {
                asm.load(u32::from(byte));
                asm.op(Op::Write);
            }
            asm.load(saved);
        }
        Op::ReadOr(target) => {
            asm.op(Op::Read);
            asm.when(Equal, end_marker, |asm| {
                asm.load(0);
                asm.jump(asm.instruction(target.index()));
            });
        }
        _ => unreachable!("{op:?} is kept"),
    })
}
