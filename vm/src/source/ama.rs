//! The interpreter of AMA. Its memory holds one byte at each address.

use std::io;

use tapesmith_passes::lang::ama::{
    AmaProgram, Instruction, Operator, Register, Stream, Transfer, Value,
};
use tapesmith_passes::micro::Relation;

use super::state::{Flow, State, Step};
use super::{Console, Fault};

pub fn registers(state: &State) -> Vec<(&'static str, i64)> {
    let names = ["r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7"];
    let numbered = (0..).zip(names).map(|(n, name)| (name, get(state, Register(n)).into()));
    numbered.chain([("flag", state.flag.into())]).collect()
}

pub fn execute(program: &AmaProgram, state: &mut State, console: &mut dyn Console) -> Step {
    match program.instructions[state.index].instruction {
        Instruction::Nop | Instruction::OtherSys(..) => {}
        Instruction::Push(a) => state.stack.push(value(state, a)),
        Instruction::Pop(to) => {
            let popped = state.pop()?;
            return set(state, to, popped);
        }
        Instruction::Compute(operator, a, b, to) => {
            return set(state, to, compute(get(state, a), operator, value(state, b)));
        }
        Instruction::SubtractFrom(a, b, to) => {
            return set(state, to, a.wrapping_sub(get(state, b)));
        }
        Instruction::Input(stream, to) => {
            let received = match stream {
                Stream::CONSOLE => state.read(console)?,
                Stream(n) => state.queues[usize::from(n)].pop_front().unwrap_or(0),
            };
            return set(state, to, received);
        }
        Instruction::Output(stream, a) => send(state, console, stream, value(state, a))?,
        Instruction::LoadIfFlag(_) if !state.flag => {}
        Instruction::Load(what) | Instruction::LoadIfFlag(what) => return transfer(state, what),
        Instruction::StoreAt(a, address) => store(state, address, &get(state, a).to_be_bytes())?,
        Instruction::NegateFlag => state.flag = !state.flag,
        Instruction::SetFlag(set) => state.flag = set,
        Instruction::FlagLess(a, b) => {
            state.flag = state.holds(get(state, a), Relation::Less, value(state, b), false);
        }
        Instruction::FlagEqual(a, b) => {
            state.flag = state.holds(get(state, a), Relation::Equal, value(state, b), false);
        }
        Instruction::Debug => {
            let shown = registers(state).into_iter().map(|(name, n)| format!(" {name}={n:x}"));
            console.debug(&format!("debug:{}", shown.collect::<String>()))?;
        }
        Instruction::Alloc(first, last) => {
            state.allocated.insert((first, last));
        }
        Instruction::ReadLine(stream) => {
            while let Some(byte) = state.read_until_end(console)? {
                send(state, console, stream, byte)?;
                if byte == u32::from(b'\n') {
                    break;
                }
            }
        }
        Instruction::Drain(Stream::CONSOLE) => {
            while let Some(byte) = state.read_until_end(console)? {
                console.write(byte as u8)?;
            }
        }
        Instruction::Drain(Stream(n)) => {
            state.queues[usize::from(n)].drain(..).try_for_each(|it| console.write(it as u8))?;
        }
        Instruction::Exit(status) => return Ok(Flow::Exit(status)),
    }
    Ok(Flow::Next)
}

fn transfer(state: &mut State, transfer: Transfer) -> Step {
    match transfer {
        Transfer::ToRegister(a, to) => return set(state, to, value(state, a)),
        Transfer::ByteToMemory(byte, address) => store(state, get(state, address), &[byte])?,
        Transfer::ToMemory(a, address) => {
            store(state, get(state, address), &get(state, a).to_be_bytes())?;
        }
        Transfer::FromMemory(address, to) => {
            let mut bytes = [0; 4];
            for (offset, byte) in (0..).zip(&mut bytes) {
                *byte = state.load(allocated(state, get(state, address), offset)?) as u8;
            }
            return set(state, to, u32::from_be_bytes(bytes));
        }
    }
    Ok(Flow::Next)
}

fn store(state: &mut State, address: u32, bytes: &[u8]) -> Result<(), Fault> {
    for (offset, &byte) in (0..).zip(bytes) {
        state.store(allocated(state, address, offset)?, byte.into());
    }
    Ok(())
}

fn allocated(state: &State, base: u32, offset: u32) -> Result<u32, Fault> {
    let address = base.wrapping_add(offset);
    let mut starting_before = state.allocated.range(..=(address, u32::MAX)).rev();
    match starting_before.any(|&(_, last)| address <= last) {
        true => Ok(address),
        false => Err(Fault::Unallocated(address)),
    }
}

fn send(state: &mut State, console: &mut dyn Console, stream: Stream, word: u32) -> io::Result<()> {
    match stream {
        Stream::NULL => {}
        Stream::CONSOLE => console.write(word as u8)?,
        Stream(n) => state.queues[usize::from(n)].push_back(word),
    }
    Ok(())
}

fn compute(a: u32, operator: Operator, b: u32) -> u32 {
    match operator {
        Operator::Add => a.wrapping_add(b),
        Operator::Subtract => a.wrapping_sub(b),
        Operator::ShiftLeft => a.unbounded_shl(b),
        Operator::ShiftRight => a.unbounded_shr(b),
        Operator::Or => a | b,
        Operator::And => a & b,
        Operator::Xor => a ^ b,
        Operator::Nand => !(a & b),
    }
}

fn get(state: &State, register: Register) -> u32 {
    match register {
        Register::PC => state.index as u32,
        Register(n) => state.registers[usize::from(n)],
    }
}

fn value(state: &State, value: Value) -> u32 {
    match value {
        Value::Register(register) => get(state, register),
        Value::Immediate(value) => value,
    }
}

fn set(state: &mut State, register: Register, word: u32) -> Step {
    if register == Register::PC {
        return Ok(Flow::Jump(word as usize));
    }
    state.registers[usize::from(register.0)] = word;
    Ok(Flow::Next)
}
