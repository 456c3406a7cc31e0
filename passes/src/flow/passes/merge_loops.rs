//! Makes one loop of two nested ones, where the outer only sets up the inner. A jump out of both
//! then leaves one loop, and may become its own test.
//!
//! ```text
//! outer: n = 8                =>          n = 8
//! inner: ...                       inner: ...
//!        if n != 0 inner                  if n != 0 inner
//!        goto outer                       n = 8; goto inner
//! ```

use crate::flow::analysis::Graph;
use crate::flow::{Exit, Flow};

/// The set-up is written twice, so a longer one costs more than the flag that it saves.
const MOST_COPIED: usize = 4;

pub fn merge_loops(flow: &mut Flow) {
    let graph = Graph::new(flow);
    for &outer in graph.order.iter().filter(|&&id| graph.is_header(id)) {
        if let Exit::Goto(inner) = flow[outer].exit
            && inner != outer
            && graph.is_header(inner)
            && flow[outer].statements.len() <= MOST_COPIED
        {
            let sources = graph.predecessors[outer].iter().copied();
            let latches: Vec<_> = sources.filter(|&it| graph.retreats(it, outer)).collect();
            flow.split_edges(&latches, outer, inner, flow[outer].statements.clone());
        }
    }
}
