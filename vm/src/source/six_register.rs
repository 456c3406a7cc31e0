//! The interpreter of six-register assembly with a fixed word.

use num_bigint::BigUint;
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
        Instruction::Arithmetic(operator, register, ref operand) => {
            let (a, b) = (number(state, register), state.word.number(value(state, operand)));
            // A count of 32 shifts everything out of every word.
            let count = value(state, operand).min(32);
            let result = match operator {
                Operator::Add => a + b,
                Operator::Sub => a - b,
                Operator::Mul => a.wrapping_mul(b),
                Operator::Div => a.checked_div(b).ok_or(Fault::DivisionByZero)?,
                Operator::Mod => a.checked_rem(b).ok_or(Fault::DivisionByZero)?,
                Operator::And => a & b,
                Operator::Or => a | b,
                Operator::Xor => a ^ b,
                Operator::Shl => a << count,
                Operator::Shr => a >> count,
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
        Instruction::Mov(ref place, ref operand) => {
            let value = value(state, operand);
            match *place {
                Place::Register(register) => state.registers[register as usize] = value,
                Place::Memory(ref address) => state.store(bits(address), value),
                Place::MemoryAt(register) => state.store(state.registers[register as usize], value),
            }
        }
        Instruction::Push(ref operand) => state.stack.push(value(state, operand)),
        Instruction::Pop(register) => state.registers[register as usize] = state.pop()?,
        Instruction::Top(register) => {
            state.registers[register as usize] = *state.stack.last().ok_or(Fault::EmptyStack)?;
        }
        Instruction::Jmp(ref operand) => return Ok(Flow::to_number(value(state, operand).into())),
        Instruction::Goto(index) => return Ok(Flow::Jump(index)),
        Instruction::Call(index) => return Ok(state.call(index)),
        Instruction::Ret => return Ok(Flow::Jump(state.pop_return()? as usize)),
        Instruction::Halt => return Ok(Flow::Halt),
        Instruction::Write(ref operand) => console.write(value(state, operand) as u8)?,
        Instruction::WriteText(ref text) => console.write_all(text)?,
        Instruction::Print(ref operand) => {
            console.write_all(state.word.number(value(state, operand)).to_string().as_bytes())?;
        }
        Instruction::Read(register, None) => {
            state.registers[register as usize] = state.read(console)?
        }
        Instruction::Read(register, at_end) => {
            let byte = state.next_byte(console)?;
            state.registers[register as usize] = byte.unwrap_or(0).into();
            return Ok(Flow::jump_if(byte.is_none(), at_end));
        }
        Instruction::Scan(register, at_end) => {
            let number = state.scan_word(console)?;
            state.registers[register as usize] = number.unwrap_or(0);
            return Ok(Flow::jump_if(number.is_none(), at_end));
        }
        Instruction::SkipIf(relation, ref left, ref right) => {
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

fn value(state: &State, operand: &Operand) -> u32 {
    match *operand {
        Operand::Constant(ref value) => bits(value),
        Operand::Ip => state.wrap(state.index as i64 + 1),
        Operand::Place(Place::Register(register)) => state.registers[register as usize],
        Operand::Place(Place::Memory(ref address)) => state.load(bits(address)),
        Operand::Place(Place::MemoryAt(register)) => state.load(state.registers[register as usize]),
    }
}

fn bits(constant: &BigUint) -> u32 {
    constant.try_into().expect("a constant fits the word")
}
