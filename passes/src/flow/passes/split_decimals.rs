//! Writes a number of one or two decimal places by plain arithmetic, which later passes can then
//! see into. It leaves a larger number to the emitter's loop.
//!
//! ```text
//! write decimal n   =>   q, r = n divmod 10
//!                        if q != 0: write q + 48
//!                        write r + 48
//! ```

use super::largest_values;
use crate::flow::analysis::{Graph, Ranges};
use crate::flow::{Builder, Flow, Op, Range, Value};

/// Splits the writes of numbers that are never above 9.
pub fn write_digits(flow: &mut Flow) {
    split(flow, 9, &[]);
}

/// Splits those that are never above 99, by proof or in the program's only run.
pub fn split_decimals(flow: &mut Flow) {
    let seen = flow.uses(&Op::WriteDecimal).then(|| largest_values(flow)).flatten();
    split(flow, 99, &seen.unwrap_or_default());
}

/// `seen` has a bound for each variable, or is empty.
fn split(flow: &mut Flow, most: u32, seen: &[u32]) {
    if !flow.uses(&Op::WriteDecimal) {
        return;
    }
    let largest = Ranges::find_statements(flow, &Graph::new(flow), |_, statement, scope| {
        let number = *statement.inputs.first().filter(|_| statement.op == Op::WriteDecimal)?;
        let in_run = number.var().and_then(|var| seen.get(var.index()));
        Some(scope.range(number).bounds().1.min(*in_run.unwrap_or(&u32::MAX)))
    });
    flow.rewrite(|out, place, statement| match largest.get(&place).filter(|&&it| it <= most) {
        None => out.push(statement),
        Some(..=9) => write_digit(out, statement.inputs[0]),
        Some(_) => {
            let (tens, units) = (out.flow.temporary(), out.flow.temporary());
            out.add(Op::DivMod, &[statement.inputs[0], Value::Const(10)], &[tens, units]);
            let nonzero = Range::between(1, u32::MAX, out.flow.word.bits());
            out.if_within(tens, nonzero, |out| write_digit(out, tens.into()));
            write_digit(out, units.into());
        }
    });
}

fn write_digit(out: &mut Builder, digit: Value) {
    let character = out.flow.temporary();
    out.add(Op::Add, &[digit, Value::Const(b'0'.into())], &[character]);
    out.add(Op::Write, &[character.into()], &[]);
}
