//! The interpreter of micro assembly with its compound operations.

use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::micro::{MicroProgram, Op, Operator};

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
        Op::JumpVia(table, operand) => {
            let table = &program.tables[table.0 as usize];
            let entry = state.value(operand).checked_sub(table.first);
            let target = entry.and_then(|entry| table.targets.get(entry as usize));
            return Ok(target.map_or(Flow::Halt, |target| Flow::Jump(target.index())));
        }
        Op::SkipIf(test, operand) => {
            let holds = state.holds(accumulator, test.relation, state.value(operand), test.signed);
            return Ok(Flow::skip_if(holds));
        }
        Op::Read => state.registers[0] = state.read(console)?,
        Op::Write => console.write(accumulator as u8)?,
        Op::WriteDecimal => accumulator.to_string().bytes().try_for_each(|it| console.write(it))?,
        Op::Push => state.stack.push(accumulator),
        Op::Pop => state.registers[0] = state.pop()?,
    }
    Ok(Flow::Next)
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
