//! Tests the operands of a product or an `or` in place of its result, where only that test reads
//! it. It leaves a product that may wrap round to zero.
//!
//! ```text
//! t = a * b               =>   if a == 0 yes
//! if t == 0 yes else no        if b == 0 yes else no
//! ```

use crate::flow::analysis::{Graph, Liveness, Ranges};
use crate::flow::{Block, BlockId, Equality, Flow, Op, Value, Var};

pub fn split_tests(flow: &mut Flow) {
    if flow.block_ids().all(|id| tested_operands(flow, id).is_none()) {
        return;
    }
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let ranges = Ranges::new(flow, &graph, &liveness);
    let bits = flow.word.bits();
    for &id in &graph.order {
        let Some((test, operands @ [left, right])) = tested_operands(flow, id) else { continue };
        let Some(mut scope) = ranges.scope(flow, id) else { continue };
        let Some((last, earlier)) = flow[id].statements.split_last() else { continue };
        earlier.iter().for_each(|statement| scope.execute(statement));
        let most: u64 =
            operands.iter().map(|&it| u64::from(scope.range(it.into()).bounds().1)).product();
        let is_product = last.op == Op::Multiply;
        if liveness.after_exit(&flow[id]).contains(test.var)
            || (is_product && most >= flow.word.modulus())
        {
            continue;
        }
        let second = Block::empty(Equality { var: right, ..test }.exit(bits), flow[id].exit_origin);
        let second = flow.add_block(second);
        let first = match is_product {
            true => Equality { var: left, unequal: second, ..test },
            false => Equality { var: left, equal: second, ..test },
        };
        flow[id].statements.pop();
        flow[id].exit = first.exit(bits);
    }
}

fn tested_operands(flow: &Flow, id: BlockId) -> Option<(Equality, [Var; 2])> {
    let test = flow[id].exit.as_equality().filter(|test| test.value == 0)?;
    let last = flow[id].statements.last()?;
    match (&last.op, &last.inputs[..]) {
        (Op::Multiply | Op::Or, &[Value::Var(left), Value::Var(right)]) => {
            (last.outputs[0] == test.var).then_some((test, [left, right]))
        }
        _ => None,
    }
}
