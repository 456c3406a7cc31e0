//! Writes each signed division as an unsigned one of the magnitudes. It runs late: by then the
//! ranges have made most of them unsigned, and a division has met its remainder.

use crate::flow::{Builder, Flow, Op, Range, Statement, Value, Var};

pub fn expand_signed_divisions(flow: &mut Flow) {
    flow.rewrite(|out, _, statement| match statement.op {
        Op::SignedDivMod => divide(out, &statement),
        _ => out.push(statement),
    });
}

fn divide(out: &mut Builder, division: &Statement) {
    let (quotient, remainder) = (division.outputs[0], division.outputs[1]);
    let [dividend, divisor] = [0, 1].map(|index| variable(out, division.inputs[index]));
    let dividend_was_negative = take_magnitude(out, dividend);
    let divisor_was_negative = take_magnitude(out, divisor);
    out.add(Op::DivMod, &[dividend.into(), divisor.into()], &[quotient, remainder]);
    out.if_equal(dividend_was_negative, 1, |out| {
        negate(out, quotient);
        negate(out, remainder);
    });
    out.if_equal(divisor_was_negative, 1, |out| negate(out, quotient));
}

/// Returns a flag that is 1 if the variable was negative.
fn take_magnitude(out: &mut Builder, var: Var) -> Var {
    let (word, flag) = (out.flow.word, variable(out, Value::Const(0)));
    out.if_within(var, Range::between(word.sign_bit(), word.mask(), word.bits()), |out| {
        negate(out, var);
        out.set(flag, 1);
    });
    flag
}

fn variable(out: &mut Builder, initial: Value) -> Var {
    let var = out.flow.temporary();
    out.add(Op::Copy, &[initial], &[var]);
    var
}

fn negate(out: &mut Builder, var: Var) {
    out.add(Op::Subtract, &[Value::Const(0), var.into()], &[var]);
}
