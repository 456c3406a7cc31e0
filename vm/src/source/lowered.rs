//! The interpreter of micro assembly with its compound operations.

use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::micro::{MicroProgram, Op, Operator, TableId};

use super::state::{Flow, State, Step};
use super::{Console, Fault};

pub fn registers(state: &State) -> Vec<(&'static str, i64)> {
    vec![("accumulator", state.registers[0].into())]
}

pub fn execute(program: &MicroProgram, state: &mut State, console: &mut dyn Console) -> Step {
    let accumulator = state.registers[0];
    match program.instructions[state.index].op {
        Op::Nop => {}
        Op::Load(operand) => state.registers[0] = state.value(operand),
        Op::Dump(place) => state.store(state.address(place), accumulator),
        Op::Apply(operator, operand) => {
            state.registers[0] = apply(program.word, accumulator, operator, state.value(operand))?;
        }
        Op::Jump(target) => return Ok(Flow::Jump(target.index())),
        Op::JumpVia(table, operand) => return Ok(jump_via(program, table, state.value(operand))),
        Op::Call(target) => return Ok(state.call(target.index())),
        Op::Return => return Ok(Flow::Jump(state.pop_return()? as usize)),
        Op::SkipIf(test, operand) => {
            let holds = state.holds(accumulator, test.relation, state.value(operand), test.signed);
            return Ok(Flow::skip_if(holds));
        }
        Op::Read => state.registers[0] = state.read(console)?,
        Op::ReadOr(at_end) => {
            let byte = state.next_byte(console)?;
            state.registers[0] = byte.unwrap_or(0).into();
            return Ok(Flow::jump_if(byte.is_none(), Some(at_end.index())));
        }
        Op::ReadDecimal(at_end) => {
            let number = state.scan_word(console)?;
            state.registers[0] = number.unwrap_or(0);
            return Ok(Flow::jump_if(number.is_none(), Some(at_end.index())));
        }
        Op::Write => console.write(accumulator as u8)?,
        Op::WriteDecimal => console.write_all(accumulator.to_string().as_bytes())?,
        Op::WriteText(text) => console.write_all(program.text(text))?,
        Op::Push => state.stack.push(accumulator),
        Op::Pop => state.registers[0] = state.pop()?,
        Op::PushReturn => state.returns.push(accumulator),
        Op::PopReturn => state.registers[0] = state.pop_return()?,
    }
    Ok(Flow::Next)
}

pub fn jump_via(program: &MicroProgram, table: TableId, number: u32) -> Flow {
    let table = &program.tables[table.0 as usize];
    let target = number.checked_sub(table.first).and_then(|it| table.targets.get(it as usize));
    target.map_or(Flow::Halt, |target| Flow::Jump(target.index()))
}

fn apply(word: Width, a: u32, operator: Operator, b: u32) -> Result<u32, Fault> {
    use Operator::*;
    Ok(word.wrap(match operator {
        Divide | Remainder | SignedDivide | SignedRemainder if b == 0 => {
            return Err(Fault::DivisionByZero);
        }
        Add => a.wrapping_add(b),
        Subtract => a.wrapping_sub(b),
        Multiply => a.wrapping_mul(b),
        Divide => a / b,
        Remainder => a % b,
        SignedDivide => word.signed(a).wrapping_div(word.signed(b)) as u32,
        SignedRemainder => word.signed(a).wrapping_rem(word.signed(b)) as u32,
        And => a & b,
        Or => a | b,
        Xor => a ^ b,
        ShiftLeft => a.unbounded_shl(b),
        ShiftRight => a.unbounded_shr(b),
    }))
}
