//! Turns a bit operation on two values that are each 0 or 1 into a branch. The general idiom takes
//! a whole digit apart, and a later test of the result can often share the branch.
//!
//! ```text
//! c = a ^ b   =>   if a == b: c = 0
//!                  else: c = 1
//! ```

use crate::flow::analysis::{Graph, Ranges};
use crate::flow::{Flow, Op, Statement, Test, Value};

pub fn branch_on_bits(flow: &mut Flow) {
    if ![Op::And, Op::Or, Op::Xor].iter().any(|op| flow.uses(op)) {
        return;
    }
    let found = Ranges::find_statements(flow, &Graph::new(flow), |_, statement, scope| {
        let is_bit = |input: &Value| input.var().is_some() && scope.range(*input).bounds().1 <= 1;
        let is_bitwise = matches!(statement.op, Op::And | Op::Or | Op::Xor);
        (is_bitwise && statement.inputs.iter().all(is_bit)).then_some(())
    });
    flow.rewrite(|out, at, statement| {
        if !found.contains_key(&at) {
            return out.push(statement);
        }
        let Statement { op, inputs, outputs, origin } = statement;
        let (left, right, zero, one) = (inputs[0], inputs[1], Value::Const(0), Value::Const(1));
        let (test, results) = match op {
            Op::And => (Test::Equal(left, zero), [zero, right]),
            Op::Or => (Test::Equal(left, zero), [right, one]),
            _ => (Test::Equal(left, right), [zero, one]),
        };
        out.choose(test, results.map(|result| Statement::copy(outputs[0], result, origin)));
    });
}
