//! Leads an edge past a test whose outcome is known on that edge. It copies no statements, and
//! does not pass the head of a loop, which would give the loop a second way in.
//!
//! ```text
//! if t: f = 1; goto test        =>   if t: f = 1; goto yes
//! test: if f == 0 no else yes
//! ```

use crate::flow::analysis::{Graph, Liveness, Ranges};
use crate::flow::{Block, Exit, Flow};

pub fn thread_jumps(flow: &mut Flow) {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let ranges = Ranges::new(flow, &graph, &liveness);
    for &id in &graph.order {
        let Some(mut scope) = ranges.scope(flow, id) else { continue };
        flow[id].statements.iter().for_each(|statement| scope.execute(statement));
        let mut exit = flow[id].exit.clone();
        for (target, refinement) in exit.targets_mut().into_iter().zip(scope.edges(&flow[id])) {
            while let Some(refinement) = &refinement
                && !graph.is_header(*target)
                && let Block { statements, exit: Exit::Branch { test, yes, no }, .. } =
                    &flow[*target]
                && statements.is_empty()
            {
                let mut there = scope.limited_to(&test.inputs());
                there.refine(refinement.iter().copied());
                *target = match (there.assume(test, true), there.assume(test, false)) {
                    (Some(_), None) => *yes,
                    (None, Some(_)) => *no,
                    _ => break,
                };
            }
        }
        flow[id].exit = exit;
    }
}
