//! Guesses the length of a statement's code, to tell whether sharing it is worth a trial.

use super::digits::Digits;
use super::{Flow, Op, Statement, Value};

/// Digits that do not wrap by themselves need a test at every step.
const UNWRAPPED_FACTOR: usize = 3;

/// About how many commands the statement takes in place. The weights follow the lengths of the
/// idioms, by the digits of their operands. They need only rank an operation against a call.
pub fn estimated_length(flow: &Flow, statement: &Statement, digits: Digits) -> usize {
    let count = |value: &Value| digits.count_of(flow, *value);
    let inputs: usize = statement.inputs.iter().map(count).sum();
    let output = statement.outputs.first().map_or(0, |&var| count(&var.into()));
    let constant = statement.inputs.last().and_then(|input| input.constant());
    let plain = match statement.op {
        Op::Load => 45 * inputs * inputs + 40 * output,
        Op::Store | Op::StoreSum => 22 * inputs * inputs + 20,
        Op::Push | Op::Pop | Op::PushReturn | Op::PopReturn => 30 + 45 * (inputs + output),
        Op::WriteDecimal | Op::WriteDecimalWithin { .. } => match inputs {
            1 => 85,
            2 => 130,
            _ => 100 + 130 * inputs,
        },
        Op::DivMod if count(&statement.inputs[1]) == 1 => 85 * inputs - 110,
        Op::DivMod => 100 * inputs,
        Op::Multiply if output == 1 || constant.is_some_and(|it| it <= digits.mask()) => {
            20 * output * output
        }
        Op::Multiply => 130 * output,
        Op::And if constant.is_some_and(|it| it.wrapping_add(1) & it == 0) => 50,
        Op::And | Op::Or | Op::Xor => 130 * output,
        Op::ShiftRight if constant.is_some() => 55 * output,
        Op::ShiftLeft | Op::ShiftRight => 80 * output,
        Op::Add | Op::Subtract if constant.is_none() => 15 * output * output + 15 * inputs,
        Op::Differ => 15 * inputs,
        Op::Add => 10 * output * output,
        _ => 0,
    };
    if digits.wrap() { plain } else { UNWRAPPED_FACTOR * plain }
}
