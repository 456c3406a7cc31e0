//! The interpreter of six-register assembly.

use tapesmith_passes::lang::six_register::{
    Instruction, Operand, Operator, Place, Register, SixRegisterProgram,
};

use super::state::{Flow, State, Step};
use super::{Console, Fault};

pub fn registers(state: &State) -> Vec<(&'static str, i64)> {
    let general = Register::ALL.map(|register| (register.name(), number(state, register)));
    general.into_iter().chain([("IP", state.index as i64 + 1)]).collect()
}

pub fn execute(program: &SixRegisterProgram, state: &mut State, console: &mut dyn Console) -> Step {
    match program.instructions[state.index].instruction {
        Instruction::Arithmetic(operator, register, operand) => {
            let (a, b) = (number(state, register), state.word.number(value(state, operand)));
            let result = match operator {
                Operator::Add => a + b,
                Operator::Sub => a - b,
                Operator::Mul => a.wrapping_mul(b),
                Operator::Div => a.checked_div(b).ok_or(Fault::DivisionByZero)?,
                Operator::Mod => a.checked_rem(b).ok_or(Fault::DivisionByZero)?,
            };
            state.registers[register as usize] = state.wrap(result);
        }
        Instruction::Abs(register) => {
            state.registers[register as usize] = state.wrap(number(state, register).abs());
        }
        Instruction::Sqr(register) => {
            let square = number(state, register);
            let root = square.checked_isqrt().ok_or(Fault::NegativeRoot(square))?;
            state.registers[register as usize] = state.wrap(root);
        }
        Instruction::Mov(place, operand) => {
            let value = value(state, operand);
            match place {
                Place::Register(register) => state.registers[register as usize] = value,
                Place::Memory(address) => state.store(address, value),
                Place::MemoryAt(register) => state.store(state.registers[register as usize], value),
            }
        }
        Instruction::Push(operand) => state.stack.push(value(state, operand)),
        Instruction::Pop(register) => state.registers[register as usize] = state.pop()?,
        Instruction::Top(register) => {
            state.registers[register as usize] = *state.stack.last().ok_or(Fault::EmptyStack)?;
        }
        Instruction::Jmp(operand) => return Ok(Flow::to_number(value(state, operand).into())),
        Instruction::Goto(index) => return Ok(Flow::Jump(index)),
        Instruction::Write(operand) => console.write(value(state, operand) as u8)?,
        Instruction::Read(register) => state.registers[register as usize] = state.read(console)?,
        Instruction::SkipIf(relation, left, right) => {
            let (left, right) = (value(state, left), value(state, right));
            return Ok(Flow::skip_if(state.holds(left, relation, right, program.word.signed)));
        }
        Instruction::Nop => {}
    }
    Ok(Flow::Next)
}

fn number(state: &State, register: Register) -> i64 {
    state.word.number(state.registers[register as usize])
}

fn value(state: &State, operand: Operand) -> u32 {
    match operand {
        Operand::Constant(value) => value,
        Operand::Ip => state.wrap(state.index as i64 + 1),
        Operand::Place(Place::Register(register)) => state.registers[register as usize],
        Operand::Place(Place::Memory(address)) => state.load(address),
        Operand::Place(Place::MemoryAt(register)) => state.load(state.registers[register as usize]),
    }
}
