//! Sets a variable again where it leaves a loop with a known value. Its uses in the loop and after
//! it then get separate variables, and one that was only passing through needs no cell in the loop.
//!
//! ```text
//! f = 0; while …: …   =>   while …: …
//! join: if f …             f = 0
//!                          join: if f …
//! ```

use crate::flow::analysis::{Graph, Liveness, Loops, Ranges};
use crate::flow::{Block, Flow, Statement, Value, Var};

pub fn rematerialise(flow: &mut Flow) {
    let before = flow.clone();
    let graph = Graph::new(&before);
    if !graph.is_reducible(&before) {
        return;
    }
    let (liveness, loops) = (Liveness::new(&before, &graph), Loops::new(&before, &graph));
    let ranges = Ranges::new(&before, &graph, &liveness);
    for &from in &graph.order {
        let (block, Some(mut scope)) = (&before[from], ranges.scope(&before, from)) else {
            continue;
        };
        block.statements.iter().for_each(|statement| scope.execute(statement));
        // Two edges to one block may know different values.
        for (edge, refinement) in scope.edges(block).into_iter().enumerate() {
            let to = graph.successors[from][edge];
            let Some(refinement) = refinement.filter(|_| !loops.left(from, to).is_empty()) else {
                continue;
            };
            let mut on_edge = scope.clone();
            on_edge.refine(refinement);
            let setting = |var: Var| {
                let constant = Value::Const(on_edge.range(var.into()).constant()?);
                Some(Statement::copy(var, constant, block.exit_origin))
            };
            let statements: Vec<_> = liveness.on_entry[to].iter().filter_map(setting).collect();
            if !statements.is_empty() {
                let setter =
                    flow.add_block(Block { statements, ..Block::jump(to, block.exit_origin) });
                *flow[from].exit.targets_mut()[edge] = setter;
            }
        }
    }
}
