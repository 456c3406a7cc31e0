//! Turns a bit operation on two values that are each 0 or 1 into a branch. The general idiom takes
//! a whole digit apart, and a later test of the result can often share the branch.
//!
//! ```text
//! c = a ^ b   =>   if a == b: c = 0
//!                  else: c = 1
//! ```

use crate::flow::analysis::{Graph, Liveness, Ranges};
use crate::flow::{Block, Exit, Flow, Op, Statement, Test, Value};

pub fn branch_on_bits(flow: &mut Flow) {
    if ![Op::And, Op::Or, Op::Xor].iter().any(|op| flow.uses(op)) {
        return;
    }
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let ranges = Ranges::new(flow, &graph, &liveness);
    for &id in &graph.order {
        let Some(mut scope) = ranges.scope(flow, id) else { continue };
        let mut found = Vec::new();
        for (index, statement) in flow[id].statements.iter().enumerate() {
            let is_bit =
                |input: &Value| input.var().is_some() && scope.range(*input).bounds().1 <= 1;
            if matches!(statement.op, Op::And | Op::Or | Op::Xor)
                && statement.inputs.iter().all(is_bit)
            {
                found.push(index);
            }
            scope.execute(statement);
        }
        for index in found.into_iter().rev() {
            let Block { mut statements, exit, exit_origin } = std::mem::take(&mut flow[id]);
            let after = flow.add_block(Block {
                statements: statements.split_off(index + 1),
                exit,
                exit_origin,
            });
            let Statement { op, inputs, outputs, origin } = statements.remove(index);
            let (left, right, zero, one) = (inputs[0], inputs[1], Value::Const(0), Value::Const(1));
            let (test, results) = match op {
                Op::And => (Test::Equal(left, zero), [zero, right]),
                Op::Or => (Test::Equal(left, zero), [right, one]),
                _ => (Test::Equal(left, right), [zero, one]),
            };
            let [yes, no] = results.map(|result| {
                let statements = vec![Statement::copy(outputs[0], result, origin)];
                flow.add_block(Block { statements, ..Block::jump(after, origin) })
            });
            flow[id] = Block {
                statements,
                ..Block::empty(Exit::branch(test, yes, no, flow.word), origin)
            };
        }
    }
}
