//! Turns a division whose quotient is 0 or 1 into a test, as in a count that goes round.
//!
//! ```text
//! i = (i + 1) % 8   =>   i = i + 1
//!                        if i == 8: i = 0
//! ```

use std::collections::BTreeMap;

use crate::flow::analysis::{Graph, Liveness, Ranges};
use crate::flow::{Flow, Op, Range, Value};

pub fn subtract_divisors(flow: &mut Flow) {
    if !flow.uses(&Op::DivMod) {
        return;
    }
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let ranges = Ranges::new(flow, &graph, &liveness);
    let mut too_large = BTreeMap::new();
    for &id in &graph.order {
        let Some(mut scope) = ranges.scope(flow, id) else { continue };
        for (index, statement) in flow[id].statements.iter().enumerate() {
            if let (Op::DivMod, &[dividend, Value::Const(divisor)]) =
                (&statement.op, &statement.inputs[..])
                && let most = scope.range(dividend).bounds().1
                && most.checked_div(divisor) == Some(1)
            {
                too_large.insert((id, index), Range::between(divisor, most, flow.word.bits()));
            }
            scope.execute(statement);
        }
    }
    flow.rewrite(|out, place, statement| {
        let Some(&range) = too_large.get(&place) else { return out.push(statement) };
        let (quotient, remainder) = (statement.outputs[0], statement.outputs[1]);
        out.copy(remainder, statement.inputs[0]);
        out.set(quotient, 0);
        out.if_within(remainder, range, |out| {
            out.step(remainder, -i64::from(range.start()));
            out.set(quotient, 1);
        });
    });
}
