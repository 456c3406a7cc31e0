//! The interpreter of Masfix.

use std::io;

use tapesmith_passes::brainfuck::dialect::Dialect;
use tapesmith_passes::lang::Word;
use tapesmith_passes::lang::masfix::{
    Condition, Instruction, MasfixProgram, Operator, Register, Target,
};

use super::state::{Failure, Flow, State, Step};
use super::{Console, Fault};

/// Runs the macro layer's compile-time calls. The program changes from one call to the next, while
/// the registers and memory stay.
#[derive(Clone, Debug)]
pub struct MasfixEvaluator(State);

impl Default for MasfixEvaluator {
    fn default() -> Self {
        Self(State::new(Word::U16, Dialect::RUNNING))
    }
}

impl MasfixEvaluator {
    /// Runs from instruction `start` until control leaves the program, and gives `r`; or `None` if
    /// that takes more than `steps_left`.
    pub fn run(
        &mut self,
        program: &MasfixProgram,
        start: usize,
        console: &mut dyn Console,
        steps_left: &mut u64,
    ) -> io::Result<Option<u16>> {
        let state = &mut self.0;
        state.index = start;
        while state.index < program.instructions.len() {
            let Some(left) = steps_left.checked_sub(1) else { return Ok(None) };
            *steps_left = left;
            state.index = match execute(program, state, console) {
                Ok(Flow::Jump(index)) => index,
                Ok(_) => state.index + 1,
                Err(Failure::Io(error)) => return Err(error),
                // The one fault is a jump beyond `end`.
                Err(_) => break,
            };
        }
        Ok(Some(get(state, Register::R)))
    }
}

pub fn registers(state: &State) -> Vec<(&'static str, i64)> {
    Register::ALL.map(|register| (register.suffix(), get(state, register).into())).into()
}

pub fn execute(program: &MasfixProgram, state: &mut State, console: &mut dyn Console) -> Step {
    // The flag, which Masfix has no other use for, says that the preamble has been written.
    if !program.preamble.is_empty() && !state.flag {
        state.flag = true;
        program.preamble.iter().try_for_each(|&byte| console.write(byte))?;
    }
    let value = |state: &State, target| value(state, target, program.literal);
    let (register, result) = match program.instructions[state.index].instruction {
        Instruction::Assign(register, None, target) => (register, value(state, target)),
        Instruction::Assign(register, Some(operator), target) => (
            register,
            operate(get(state, register), operator, value(state, target), program.literal),
        ),
        Instruction::Branch(tested, condition, target) => {
            let tested = get(state, tested.into());
            state.compared = Some((tested.into(), 0));
            if !holds(tested, condition, 0, program.literal) {
                return Ok(Flow::Next);
            }
            (Register::P, value(state, target))
        }
        Instruction::Compare { into, left, condition, right } => {
            let (left, right) = (get(state, left.into()), value(state, right));
            state.compared = Some((left.into(), right.into()));
            (into.into(), holds(left, condition, right, program.literal).into())
        }
        Instruction::OutChar(target) => {
            console.write(value(state, target) as u8)?;
            return Ok(Flow::Next);
        }
        Instruction::OutUnsigned(target) => {
            value(state, target).to_string().bytes().try_for_each(|digit| console.write(digit))?;
            return Ok(Flow::Next);
        }
        Instruction::InChar(into) => (into.into(), state.read(console)? as u16),
        Instruction::PeekChar(into) => (into.into(), peek(state, console)?),
        Instruction::InUnsigned(into) => (into.into(), read_number(state, console)?),
        Instruction::InLine => {
            while state.read_until_end(console)?.is_some_and(|byte| byte != u32::from(b'\n')) {}
            return Ok(Flow::Next);
        }
        Instruction::Swap => {
            let m = get(state, Register::M);
            state.store(get(state, Register::H), get(state, Register::R).into());
            (Register::R, m)
        }
    };
    match register {
        Register::H | Register::R => state.registers[register as usize] = result.into(),
        Register::M => state.store(get(state, Register::H), result.into()),
        Register::P => {
            let (target, end) = (result.into(), program.instructions.len());
            if target > end {
                return Err(Fault::BeyondEnd { target, end }.into());
            }
            return Ok(Flow::Jump(target));
        }
    }
    Ok(Flow::Next)
}

fn get(state: &State, register: Register) -> u16 {
    match register {
        Register::H | Register::R => state.registers[register as usize] as u16,
        Register::M => state.load(get(state, Register::H)) as u16,
        Register::P => state.index as u16,
    }
}

fn value(state: &State, target: Target, literal: bool) -> u16 {
    match target {
        Target::Immediate(value) => value,
        Target::Register(register) => get(state, register),
        Target::Operation(register, operator, b) => {
            operate(get(state, register), operator, b, literal)
        }
    }
}

fn operate(a: u16, operator: Operator, b: u16, literal: bool) -> u16 {
    let count = u32::from(if literal { b % 64 } else { b % 32 });
    match operator {
        Operator::Add => a.wrapping_add(b),
        Operator::Subtract => a.wrapping_sub(b),
        Operator::Times => a.wrapping_mul(b),
        Operator::And => a & b,
        Operator::Or => a | b,
        Operator::Xor => a ^ b,
        Operator::ShiftLeft => a.unbounded_shl(count),
        Operator::ShiftRight => a.unbounded_shr(count),
        Operator::Bit => a.unbounded_shr(count) & 1,
    }
}

fn holds(a: u16, condition: Condition, b: u16, literal: bool) -> bool {
    let signed = match literal {
        true => a.wrapping_sub(b).cast_signed().cmp(&0),
        false => a.cast_signed().cmp(&b.cast_signed()),
    };
    match condition {
        Condition::Eq => a == b,
        Condition::Ne => a != b,
        Condition::Lt => signed.is_lt(),
        Condition::Le => signed.is_le(),
        Condition::Gt => signed.is_gt(),
        Condition::Ge => signed.is_ge(),
        Condition::Ab => a > b,
        Condition::Ae => a >= b,
        Condition::Bl => a < b,
        Condition::Be => a <= b,
    }
}

fn peek(state: &mut State, console: &mut dyn Console) -> io::Result<u16> {
    let next = state.read(console)?;
    state.peeked = Some(next);
    Ok(next as u16)
}

fn read_number(state: &mut State, console: &mut dyn Console) -> io::Result<u16> {
    let mut number = 0u16;
    while let digit @ 0..=9 = peek(state, console)?.wrapping_sub(b'0'.into()) {
        state.peeked = None;
        number = number.saturating_mul(10).saturating_add(digit);
    }
    Ok(number)
}
