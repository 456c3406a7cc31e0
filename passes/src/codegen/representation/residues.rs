//! Where only a large natural's low bits or last digit matter, says so before the number gets a
//! representation. All passes here expect variables to have been split.

use super::rows::large_variables;
use crate::flow::analysis::{Interval, VarSet};
use crate::flow::rows::RADIX;
use crate::flow::{Flow, Op, Statement, Value, Var};

const BYTE: u32 = u8::MAX as u32;

/// Keeps modulo 256 each sum or product that is only written or reduced by a factor of 256.
///
/// ```text
/// n = n + bit; …; write n % 2    =>    n = (n + bit) & 255; …; write n % 2
/// ```
pub fn keep_low_bytes(flow: &mut Flow, values: &[Interval]) {
    let mut wrapped = large_variables(values);
    // With a wider operand, the result before masking could itself need a row.
    let is_byte = |var: Var| values[var.index()].most <= BYTE.into();
    let tested = flow.blocks.iter().flat_map(|block| block.exit.inputs());
    tested.filter_map(Value::var).for_each(|var| wrapped.remove(var));
    loop {
        let before = wrapped.clone();
        for statement in flow.statements() {
            let is_modular = matches!(statement.op, Op::Copy | Op::Add | Op::Multiply)
                && wrapped.contains(statement.outputs[0])
                && statement.reads().all(|var| wrapped.contains(var) || is_byte(var));
            if !is_modular && !reads_low_byte(statement, flow) {
                let vars = statement.reads().chain(statement.outputs.iter().copied());
                vars.for_each(|var| wrapped.remove(var));
            }
        }
        if wrapped == before {
            return mask(flow, &wrapped);
        }
    }
}

fn reads_low_byte(statement: &Statement, flow: &Flow) -> bool {
    match (&statement.op, &statement.inputs[..]) {
        (Op::Write, _) => true,
        (Op::DivMod, &[_, Value::Const(by)]) => {
            (BYTE + 1).is_multiple_of(by) && !flow.is_read(statement.outputs[0])
        }
        _ => false,
    }
}

fn mask(flow: &mut Flow, wrapped: &VarSet) {
    flow.rewrite(|out, _, mut statement| match statement.outputs[..] {
        [var] if wrapped.contains(var) => {
            for input in &mut statement.inputs {
                *input = input.constant().map_or(*input, |it| Value::Const(it & BYTE));
            }
            let whole = out.flow.temporary();
            out.add(statement.op, &statement.inputs, &[whole]);
            out.add(Op::And, &[whole.into(), Value::Const(BYTE)], &[var]);
        }
        _ => out.push(statement),
    });
}

/// Takes a large number's remainder by 2 or 5 from its last digit. This comes before the remainder
/// is merged with a quotient, which would need the whole number.
pub fn use_last_digits(flow: &mut Flow, values: &[Interval]) {
    let (before, large) = (flow.clone(), large_variables(values));
    flow.rewrite(|out, _, mut statement| {
        let is_remainder = statement.op == Op::DivMod
            && statement.reads().any(|var| large.contains(var))
            && !before.is_read(statement.outputs[0]);
        match statement.inputs[..] {
            [number, Value::Const(2)] if is_remainder => {
                return out.add(Op::And, &[number, Value::Const(1)], &statement.outputs[1..]);
            }
            [number, Value::Const(5)] if is_remainder => {
                let outputs = [out.flow.temporary(), out.flow.temporary()];
                out.add(Op::DivMod, &[number, Value::Const(RADIX)], &outputs);
                statement.inputs[0] = outputs[1].into();
            }
            _ => {}
        }
        out.push(statement);
    });
}

/// Lets a halving give the lowest bit again, where it follows in the same block and can come first.
///
/// ```text
/// b = n & 1; c = c + b; n = n / 2    =>    n, b = n divmod 2; c = c + b
/// ```
pub fn halve_early(flow: &mut Flow) {
    let before = flow.clone();
    for statements in flow.blocks.iter_mut().map(|block| &mut block.statements) {
        for first in (0..statements.len()).rev() {
            let (Op::And, &[Value::Var(number), Value::Const(1)]) =
                (&statements[first].op, &statements[first].inputs[..])
            else {
                continue;
            };
            let uses = |it: &Statement| it.reads().chain(it.outputs.clone()).any(|it| it == number);
            let Some(next) = (first + 1..statements.len()).find(|&at| uses(&statements[at])) else {
                continue;
            };
            let (bit, halving) = (statements[first].outputs[0], &statements[next]);
            if halving.op == Op::DivMod
                && halving.inputs[..] == [number.into(), Value::Const(2)]
                && halving.outputs[0] == number
                && bit != number
                && !before.is_read(halving.outputs[1])
            {
                statements[first] = statements.remove(next);
                statements[first].outputs[1] = bit;
            }
        }
    }
}
