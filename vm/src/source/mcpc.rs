//! The interpreter of MCPC.

use tapesmith_passes::lang::mcpc::{
    Binary, Guard, Instruction, McpcProgram, Operand, Register, Unary,
};

use super::state::{Flow, State, Step};
use super::{Console, Fault};

pub fn registers(state: &State) -> Vec<(&'static str, i64)> {
    let names = ["R0", "R1", "R2", "R3", "R4", "R5", "R6", "R7"];
    (0..).zip(names).map(|(n, name)| (name, get(state, Register(n)).into())).collect()
}

pub fn execute(program: &McpcProgram, state: &mut State, console: &mut dyn Console) -> Step {
    let (out, result) = match program.instructions[state.index].instruction {
        Instruction::Load(.., guard)
        | Instruction::Increase(.., guard)
        | Instruction::Jump(_, guard)
        | Instruction::Skip(_, guard)
            if !passes(state, guard) =>
        {
            return Ok(Flow::Next);
        }
        Instruction::Load(out, value, _) => (out, value),
        Instruction::Increase(out, value, _) => (out, get(state, out).wrapping_add(value)),
        Instruction::Jump(target, _) => (Register::PC, value(state, target)),
        Instruction::Skip(distance, _) => {
            let from = get(state, Register::PC).wrapping_add(program.literal.into());
            (Register::PC, from.wrapping_add(value(state, distance)))
        }
        Instruction::Unary(out, operator, a) => (out, unary(operator, get(state, a))),
        Instruction::Binary(out, a, operator, b) => {
            (out, binary(get(state, a), operator, get(state, b))?)
        }
        Instruction::Check(out, a, relation) => {
            (out, state.holds(get(state, a).into(), relation, 0, true).into())
        }
        Instruction::GetBit(out, a, bit) => (out, get(state, a) >> bit & 1),
        Instruction::SetBit(out, bit, a) => match get(state, a) {
            0 => (out, get(state, out) & !(1 << bit)),
            _ => (out, get(state, out) | 1 << bit),
        },
        Instruction::Fetch(out, address) => (out, state.load(get(state, address)) as u8),
        Instruction::Store(address, a) => {
            state.store(get(state, address), get(state, a).into());
            return Ok(Flow::Next);
        }
        Instruction::Read(out) => match console.read()? {
            Some(byte) => (out, byte),
            None => return Ok(Flow::Halt),
        },
        Instruction::Poll(out) => (out, 1),
        Instruction::Write(a) => {
            console.write(get(state, a))?;
            return Ok(Flow::Next);
        }
        Instruction::Break => return Ok(Flow::Halt),
        Instruction::Nop => return Ok(Flow::Next),
    };
    if out == Register::PC {
        return Ok(Flow::Jump(result.into()));
    }
    state.registers[usize::from(out.0)] = result.into();
    Ok(Flow::Next)
}

fn passes(state: &mut State, guard: Guard) -> bool {
    guard.is_none_or(|relation| state.holds(get(state, Register::RC).into(), relation, 0, true))
}

fn get(state: &State, register: Register) -> u8 {
    match register {
        Register::PC => state.index as u8,
        Register(n) => state.registers[usize::from(n)] as u8,
    }
}

fn value(state: &State, operand: Operand) -> u8 {
    match operand {
        Operand::Value(value) => value,
        Operand::Register(register) => get(state, register),
    }
}

fn unary(operator: Unary, a: u8) -> u8 {
    match operator {
        Unary::Copy => a,
        Unary::Not => !a,
        Unary::Inc => a.wrapping_add(1),
        Unary::Dec => a.wrapping_sub(1),
        Unary::ShiftLeft => a << 1,
        Unary::ShiftRight => a >> 1,
        Unary::RotateLeft => a.rotate_left(1),
        Unary::RotateRight => a.rotate_right(1),
        Unary::Sqrt => a.isqrt(),
    }
}

fn binary(a: u8, operator: Binary, b: u8) -> Result<u8, Fault> {
    Ok(match operator {
        Binary::And => a & b,
        Binary::Nand => !(a & b),
        Binary::Or => a | b,
        Binary::Nor => !(a | b),
        Binary::Xor => a ^ b,
        Binary::Xnor => !(a ^ b),
        Binary::Add => a.wrapping_add(b),
        Binary::Subtract => a.wrapping_sub(b),
        Binary::Multiply => a.wrapping_mul(b),
        Binary::Divide => a.checked_div(b).ok_or(Fault::DivisionByZero)?,
        Binary::Remainder => a.checked_rem(b).ok_or(Fault::DivisionByZero)?,
    })
}
