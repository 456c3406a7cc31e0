//! Turns a shallow stack into variables, if every block is always reached at the same depth.
//!
//! ```text
//! push a    =>   stack0 = a
//! ...            ...
//! b = pop        b = stack0
//! ```

use crate::flow::analysis::{Graph, PerBlock};
use crate::flow::{BlockId, Flow, Op, Statement};

/// With more variables than this, walking past them is longer than a push.
const MOST_PROMOTED: usize = 12;

pub fn promote_stack(flow: &mut Flow) {
    let graph = Graph::new(flow);
    let Some(depths) = flow.uses(&Op::Push).then(|| depths(flow, &graph)).flatten() else { return };
    let entries: Vec<_> = (0..MOST_PROMOTED)
        .map(|depth| flow.add_variable(flow.word.bits(), Some(format!("stack{depth}").into())))
        .collect();
    for &id in &graph.order {
        let mut depth = depths[id].unwrap_or(0);
        for statement in &mut flow[id].statements {
            if statement.op == Op::Push {
                *statement = Statement::copy(entries[depth], statement.inputs[0], statement.origin);
                depth += 1;
            } else if statement.op == Op::Pop {
                depth -= 1;
                *statement =
                    Statement::copy(statement.outputs[0], entries[depth].into(), statement.origin);
            }
        }
    }
}

/// The depth at the start of each block.
fn depths(flow: &Flow, graph: &Graph) -> Option<PerBlock<Option<usize>>> {
    let mut depths = PerBlock::new(flow, None);
    depths[BlockId::ENTRY] = Some(0);
    for &id in graph.order.iter().filter(|&&id| id != BlockId::HALT) {
        let depth =
            flow[id].statements.iter().try_fold(depths[id]?, |depth: usize, statement| {
                match statement.op {
                    Op::Push => (depth < MOST_PROMOTED).then_some(depth + 1),
                    Op::Pop => depth.checked_sub(1),
                    _ => Some(depth),
                }
            })?;
        for &target in graph.successors[id].iter().filter(|&&target| target != BlockId::HALT) {
            (*depths[target].get_or_insert(depth) == depth).then_some(())?;
        }
    }
    Some(depths)
}
