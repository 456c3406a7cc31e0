//! Dead stores under a cursor: once the head only ever goes one way, a field that leaves the window
//! is never read again. A loop may then use it up, where it had to count down a copy.
//!
//! ```text
//! n = e; …; e = advance 1 from e   =>   n = e; …; e = advance 1 from 0
//! ```

use std::collections::BTreeSet;

use crate::flow::analysis::{Dominators, Graph};
use crate::flow::lanes::Records;
use crate::flow::{BlockId, Flow, Op, Statement, Value, Var};

pub fn forget_passed(flow: &mut Flow) {
    let (before, graph) = (flow.clone(), Graph::new(flow));
    let dominators = Dominators::new(flow, &graph);
    // A field that is only passed over, written out or tested would have to be cleared.
    let is_used_up = |var: Var, by: BlockId| {
        let earlier = graph.order.iter().filter(|&&id| dominators.dominates(id, by));
        let mut statements = earlier.flat_map(|&id| &before[id].statements);
        statements.any(|it| it.op.is_arithmetic() && it.inputs.contains(&var.into()))
    };
    flow.rewrite(|out, (id, _), mut statement| {
        if let Op::Advance(advance) = &statement.op
            && graph.order.contains(&id)
            && directions_from(id, &before, &graph).len() == 1
        {
            let (window, by) = (&advance.lanes.window, advance.by);
            for (field, input) in window.iter().zip(&mut statement.inputs) {
                let mut lane = window.iter().filter(|it| it.lane == field.lane);
                let is_passed = lane.all(|it| (it.record + by - field.record) * by > 0);
                if is_passed && input.var().is_some_and(|var| is_used_up(var, id)) {
                    *input = Value::Const(0);
                }
            }
        }
        out.push(statement);
    });
}

/// The signs of the advances in a block and in all that can follow it.
fn directions_from(start: BlockId, flow: &Flow, graph: &Graph) -> BTreeSet<Records> {
    let blocks = graph.reachable_from(start).into_iter().chain([start]);
    let direction = |statement: &Statement| match &statement.op {
        Op::Advance(advance) => Some(advance.by.signum()),
        _ => None,
    };
    blocks.flat_map(|id| &flow[id].statements).filter_map(direction).collect()
}
