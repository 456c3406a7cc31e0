//! Lowers plain micro assembly, which only turns line numbers into positions.

use crate::lang::masm::{Instruction, MasmProgram};
use crate::micro::{self, Assembler, Op, Operator, Relation};

pub fn lower(program: &MasmProgram) -> micro::MicroProgram {
    Assembler::translate(program.word, program.instructions.len(), |asm| {
        super::each(asm, &program.instructions, instruction);
    })
}

fn instruction(asm: &mut Assembler, index: usize, instruction: Instruction) {
    let skip = asm.instruction(index + 2);
    match instruction {
        Instruction::Blank => {}
        Instruction::Load(operand) => asm.load(operand),
        Instruction::Dump(place) => asm.dump(place),
        Instruction::Add(operand) => asm.apply(Operator::Add, operand),
        Instruction::Subtract(operand) => asm.apply(Operator::Subtract, operand),
        Instruction::Jump(line) => asm.jump_to_number(1, u32::try_from(line).unwrap_or(u32::MAX)),
        Instruction::JumpVia(place) => asm.jump_to_number(1, place),
        Instruction::SkipIfEqual(operand) => asm.jump_if(Relation::Equal, operand, skip),
        Instruction::SkipIfLess(operand) => asm.jump_if(Relation::Less, operand, skip),
        Instruction::SkipIfGreater(operand) => asm.jump_if(Relation::Greater, operand, skip),
        Instruction::Read => asm.op(Op::Read),
        Instruction::Write => asm.op(Op::Write),
    }
}
