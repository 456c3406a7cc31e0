//! The interpreter of plain micro assembly.

use tapesmith_passes::lang::masm::{Instruction, MasmProgram};
use tapesmith_passes::micro::Relation;

use super::Console;
use super::state::{Flow, State, Step};

pub fn registers(state: &State) -> Vec<(&'static str, i64)> {
    vec![("register", state.registers[0].into()), ("line", state.index as i64 + 1)]
}

pub fn execute(program: &MasmProgram, state: &mut State, console: &mut dyn Console) -> Step {
    let register = state.registers[0];
    let skip_if = |state: &mut State, relation, operand| {
        Ok(Flow::skip_if(state.holds(register, relation, state.value(operand), false)))
    };
    match program.instructions[state.index].instruction {
        Instruction::Blank => {}
        Instruction::Load(operand) => state.registers[0] = state.value(operand),
        Instruction::Dump(place) => state.store(state.address(place), register),
        Instruction::Add(operand) => {
            state.registers[0] = program.word.wrap(register.wrapping_add(state.value(operand)));
        }
        Instruction::Subtract(operand) => {
            state.registers[0] = program.word.wrap(register.wrapping_sub(state.value(operand)));
        }
        Instruction::Jump(line) => return Ok(Flow::to_number(line)),
        Instruction::JumpVia(place) => {
            return Ok(Flow::to_number(state.load(state.address(place)).into()));
        }
        Instruction::SkipIfEqual(operand) => return skip_if(state, Relation::Equal, operand),
        Instruction::SkipIfLess(operand) => return skip_if(state, Relation::Less, operand),
        Instruction::SkipIfGreater(operand) => return skip_if(state, Relation::Greater, operand),
        Instruction::Read => state.registers[0] = state.read(console)?,
        Instruction::Write => console.write(register as u8)?,
    }
    Ok(Flow::Next)
}
