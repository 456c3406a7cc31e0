//! The interpreter of micro assembly on natural numbers.

use num_bigint::BigUint;
use tapesmith_passes::micro::{Address, MicroProgram, Op, Operand, Operator, Place};

use super::naturals::{self, Naturals, divisor, from_digits, subtract, write_low_byte};
use super::state::{Flow, State, Step};
use super::{Console, lowered};

pub fn execute(program: &MicroProgram, state: &mut State, console: &mut dyn Console) -> Step {
    let naturals = &mut state.naturals;
    let accumulator = naturals.registers[0].clone();
    match program.instructions[state.index].op {
        Op::Load(operand) => naturals.registers[0] = value(naturals, operand),
        Op::Dump(Place::Direct(address)) if is_variable(address) => {
            naturals.variables.insert(address.0, accumulator);
        }
        Op::Dump(Place::Direct(address)) => naturals.store(address.0.into(), accumulator),
        Op::Dump(Place::Indirect(pointer)) => {
            naturals.store(value(naturals, pointer.into()), accumulator);
        }
        Op::Apply(operator, operand) => {
            let (a, b) = (&accumulator, &value(naturals, operand));
            naturals.registers[0] = match operator {
                Operator::Add => a + b,
                Operator::Subtract => subtract(a, b)?,
                Operator::Multiply => a * b,
                Operator::Divide => a / divisor(b)?,
                Operator::Remainder => a % divisor(b)?,
                _ => unreachable!("no program on naturals has {operator:?}"),
            };
        }
        Op::JumpVia(table, operand) => {
            let number = u32::try_from(value(naturals, operand));
            return Ok(number.map_or(Flow::Halt, |it| lowered::jump_via(program, table, it)));
        }
        Op::SkipIf(test, operand) => {
            return Ok(naturals::skip_if(&accumulator, test.relation, &value(naturals, operand)));
        }
        Op::Read => state.naturals.registers[0] = state.read(console)?.into(),
        Op::ReadOr(at_end) => {
            let byte = state.next_byte(console)?;
            state.naturals.registers[0] = byte.unwrap_or(0).into();
            return Ok(Flow::jump_if(byte.is_none(), Some(at_end.index())));
        }
        Op::ReadDecimal(at_end) => {
            let mut digits = Vec::new();
            let found = state.scan(console, |digit| digits.push(digit))?;
            state.naturals.registers[0] = from_digits(&digits);
            return Ok(Flow::jump_if(!found, Some(at_end.index())));
        }
        Op::Write => write_low_byte(&accumulator, console)?,
        Op::WriteDecimal => console.write_all(accumulator.to_string().as_bytes())?,
        Op::Push => naturals.push(accumulator),
        Op::PushReturn => state.returns.push(u32::try_from(accumulator).unwrap_or(u32::MAX)),
        Op::PopReturn => state.naturals.registers[0] = state.pop_return()?.into(),
        Op::Pop => naturals.registers[0] = naturals.pop()?,
        // The rest do not use the accumulator, and so are the same for every word.
        _ => return lowered::execute(program, state, console),
    }
    Ok(Flow::Next)
}

fn is_variable(address: Address) -> bool {
    address.0 > u32::MAX.into()
}

fn value(naturals: &Naturals, operand: Operand) -> BigUint {
    match operand {
        Operand::Immediate(value) => value.into(),
        Operand::Memory(Place::Direct(address)) if is_variable(address) => {
            naturals.variables.get(&address.0).cloned().unwrap_or_default()
        }
        Operand::Memory(Place::Direct(address)) => naturals.load(&address.0.into()),
        Operand::Memory(Place::Indirect(pointer)) => {
            naturals.load(&value(naturals, pointer.into()))
        }
    }
}
