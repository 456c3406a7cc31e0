//! Where only a large natural's remainder by a constant matters, says so before the number gets a
//! representation. All passes here expect variables to have been split.

use std::collections::BTreeMap;

use super::rows::large_variables;
use crate::flow::analysis::{Interval, VarSet};
use crate::flow::rows::RADIX;
use crate::flow::{Builder, Flow, Op, Statement, Value, Var};

const BYTE: u32 = u8::MAX as u32;

/// Keeps modulo 256 each sum or product that is only written or reduced by a factor of 256.
///
/// ```text
/// n = n + bit; …; write n % 2    =>    n = (n + bit) & 255; …; write n % 2
/// ```
pub fn keep_low_bytes(flow: &mut Flow, values: &[Interval]) {
    let wrapped = congruent(flow, values, BYTE + 1);
    flow.rewrite(|out, _, statement| match statement.outputs[..] {
        [var] if wrapped.contains(var) => {
            let (statement, whole) =
                (with_constants_modulo(statement, BYTE + 1), out.flow.temporary());
            out.add(statement.op, &statement.inputs, &[whole]);
            out.add(Op::And, &[whole.into(), Value::Const(BYTE)], &[var]);
        }
        _ => out.push(statement),
    });
}

/// The same for another small modulus. A division is long, so a value is only reduced at the end of
/// its block, and where a result would outgrow a byte.
///
/// ```text
/// n = n * 10 + digit; … n % 7 …    =>    n = (n * 3 + digit) % 7; … n …
/// ```
pub fn keep_remainders(flow: &mut Flow, values: &[Interval]) {
    let divisions = flow.statements().filter(|it| it.op == Op::DivMod);
    let divisors = divisions.filter_map(|it| it.inputs[1].constant());
    let family = |modulus| (modulus, congruent(flow, values, modulus));
    let found =
        divisors.filter(|it| (2..=BYTE).contains(it)).map(family).find(|it| it.1.iter().len() > 0);
    let Some((modulus, reduced)) = found else { return };
    let lengths: Vec<_> = flow.blocks.iter().map(|block| block.statements.len()).collect();
    let largest = i64::from(modulus) - 1;
    // The bounds of the variables that the current block has left unreduced.
    let mut unreduced = BTreeMap::new();
    flow.rewrite(|out, (id, index), mut statement| {
        let reduce = |out: &mut Builder, from: Value, to: Var| {
            let quotient = out.flow.temporary();
            out.add(Op::DivMod, &[from, Value::Const(modulus)], &[quotient, to]);
        };
        if let [var] = statement.outputs[..]
            && reduced.contains(var)
        {
            statement = with_constants_modulo(statement, modulus);
            let most = |input: &Value| match *input {
                Value::Const(constant) => constant.into(),
                Value::Var(it) if reduced.contains(it) => *unreduced.get(&it).unwrap_or(&largest),
                Value::Var(it) => values[it.index()].most,
            };
            let mut bounds: Vec<i64> = statement.inputs.iter().map(most).collect();
            let result = |bounds: &[i64]| match statement.op {
                Op::Multiply => bounds.iter().product::<i64>(),
                _ => bounds.iter().sum(),
            };
            while result(&bounds) > BYTE.into()
                && let Some(widest) = (0..bounds.len())
                    .filter(|&it| bounds[it] > largest)
                    .max_by_key(|&it| bounds[it])
            {
                let remainder = out.flow.temporary();
                reduce(out, statement.inputs[widest], remainder);
                (statement.inputs[widest], bounds[widest]) = (remainder.into(), largest);
            }
            unreduced.insert(var, result(&bounds));
        }
        out.push(statement);
        if index + 1 == lengths[id.index()] {
            std::mem::take(&mut unreduced).into_keys().for_each(|var| reduce(out, var.into(), var));
        }
    });
}

/// Keeps as a flag each count of which it only matters whether it is zero.
///
/// ```text
/// n = n + 1; … if n == 0 …    =>    n = 1; … if n == 0 …
/// ```
pub fn keep_flags(flow: &mut Flow) {
    let is_flag = |&var: &Var| {
        let mut uses = flow.statements().filter(|it| mentions(it, var));
        let mut tests = flow.blocks.iter().filter(|it| it.exit.inputs().contains(&var.into()));
        uses.all(|it| it.constant_for(var).is_some() || it.step_of(var).is_some_and(|by| by > 0))
            && tests.all(|it| it.exit.as_equality().is_some_and(|test| test.value == 0))
    };
    let steps = flow.statements().filter(|it| it.op == Op::Add);
    let flags: VarSet = steps.map(|it| it.outputs[0]).filter(is_flag).collect();
    flow.rewrite(|out, _, statement| match statement.outputs[..] {
        [var] if flags.contains(var) => {
            out.set(var, (statement.constant_for(var) != Some(0)).into())
        }
        _ => out.push(statement),
    });
}

/// The large variables of which only the remainder by the modulus matters.
fn congruent(flow: &Flow, values: &[Interval], modulus: u32) -> VarSet {
    let mut family = large_variables(values);
    // With a wider operand, the result before its reduction could itself need a row.
    let is_byte = |var: Var| values[var.index()].most <= BYTE.into();
    let tested = flow.blocks.iter().flat_map(|block| block.exit.inputs());
    tested.filter_map(Value::var).for_each(|var| family.remove(var));
    loop {
        let before = family.clone();
        for statement in flow.statements() {
            let is_modular = matches!(
                (&statement.op, &statement.inputs[..]),
                (Op::Copy | Op::Add | Op::Multiply, _) | (Op::Subtract, [_, Value::Const(_)])
            ) && family.contains(statement.outputs[0])
                && statement.reads().all(|var| family.contains(var) || is_byte(var));
            if !is_modular && !reads_remainder(statement, flow, modulus) {
                statement.reads().for_each(|var| family.remove(var));
            }
            if !is_modular {
                statement.outputs.iter().for_each(|&var| family.remove(var));
            }
        }
        if family == before {
            return family;
        }
    }
}

fn reads_remainder(statement: &Statement, flow: &Flow, modulus: u32) -> bool {
    match (&statement.op, &statement.inputs[..]) {
        (Op::Write, _) => modulus == BYTE + 1,
        (Op::DivMod, &[_, Value::Const(by)]) => {
            modulus.is_multiple_of(by) && !flow.is_read(statement.outputs[0])
        }
        _ => false,
    }
}

/// A subtraction becomes an addition, so that a reduced value cannot go below zero.
fn with_constants_modulo(mut statement: Statement, modulus: u32) -> Statement {
    if let (Op::Subtract, &[left, Value::Const(taken)]) = (&statement.op, &statement.inputs[..]) {
        statement.op = Op::Add;
        statement.inputs = [left, Value::Const(modulus - taken % modulus)].into();
    }
    for input in &mut statement.inputs {
        *input = input.constant().map_or(*input, |it| Value::Const(it % modulus));
    }
    statement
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

/// Takes the lowest bit of a number where it is copied, so that the copy may die.
///
/// ```text
/// c = n; n = n / 2; b = c & 1    =>    c = n; b = n & 1; n = n / 2
/// ```
fn take_bits_early(statements: &mut [Statement]) {
    for index in 0..statements.len() {
        let (Op::And, &[Value::Var(copy), Value::Const(1)]) =
            (&statements[index].op, &statements[index].inputs[..])
        else {
            continue;
        };
        let bit = statements[index].outputs[0];
        let is_in_the_way = |it: &Statement| it.outputs.contains(&copy) || mentions(it, bit);
        if let Some(source) = statements[..index].iter().rposition(is_in_the_way)
            && statements[source].op == Op::Copy
            && statements[source].outputs[0] == copy
        {
            statements[index].inputs[0] = statements[source].inputs[0];
            statements[source + 1..=index].rotate_right(1);
        }
    }
}

fn mentions(statement: &Statement, var: Var) -> bool {
    statement.outputs.contains(&var) || statement.reads().any(|it| it == var)
}

/// Lets a halving give the lowest bit again, where it follows in the same block and can come first.
///
/// ```text
/// b = n & 1; c = c + b; n = n / 2    =>    n, b = n divmod 2; c = c + b
/// ```
pub fn halve_early(flow: &mut Flow) {
    let before = flow.clone();
    for statements in flow.blocks.iter_mut().map(|block| &mut block.statements) {
        take_bits_early(statements);
        for first in (0..statements.len()).rev() {
            let (Op::And, &[Value::Var(number), Value::Const(1)]) =
                (&statements[first].op, &statements[first].inputs[..])
            else {
                continue;
            };
            let mut later = first + 1..statements.len();
            let Some(next) = later.find(|&at| mentions(&statements[at], number)) else {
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
