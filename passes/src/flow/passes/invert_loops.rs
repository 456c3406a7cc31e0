//! Loop inversion, for the passes that only know loops with their test at the bottom: a loop whose
//! first test must pass is entered at its body.
//!
//! ```text
//! i = 0; while i != 8: …   =>   i = 0; do … while i != 8
//! ```

use super::simplify_graph;
use crate::flow::analysis::{Graph, Liveness, Ranges};
use crate::flow::{BlockId, Exit, Flow};

/// The loops stay as they were unless the pass changes something.
pub fn with_loops_inverted(flow: &mut Flow, pass: impl FnOnce(&mut Flow)) {
    let mut inverted = flow.clone();
    invert_loops(&mut inverted);
    simplify_graph(&mut inverted);
    let before = inverted.clone();
    pass(&mut inverted);
    if inverted != before {
        *flow = inverted;
    }
}

fn invert_loops(flow: &mut Flow) {
    let before = flow.clone();
    let graph = Graph::new(&before);
    let is_top_tested = |id: &BlockId| graph.is_header(*id) && before[*id].statements.is_empty();
    if !graph.order.iter().any(is_top_tested) {
        return;
    }
    let liveness = Liveness::new(&before, &graph);
    let ranges = Ranges::new(&before, &graph, &liveness);
    for header in graph.order.iter().copied().filter(is_top_tested) {
        let (Exit::Branch { test, yes, no }, &[entry, next, ..]) =
            (&before[header].exit, &graph.predecessors[header][..])
        else {
            continue;
        };
        let is_only_entry =
            before[entry].exit == Exit::Goto(header) && graph.retreats(next, header);
        let Some(mut scope) = ranges.scope(&before, entry).filter(|_| is_only_entry) else {
            continue;
        };
        before[entry].statements.iter().for_each(|statement| scope.execute(statement));
        let body = match (scope.assume(test, true), scope.assume(test, false)) {
            (Some(_), None) => *yes,
            (None, Some(_)) => *no,
            _ => continue,
        };
        // The body may be the head of an inner loop.
        let mut sources = graph.predecessors[body].iter();
        if body != header
            && sources.all(|&it| it == header || graph.retreats(it, body))
            && !graph.retreats(header, body)
        {
            flow[entry].exit = Exit::Goto(body);
        }
    }
}
