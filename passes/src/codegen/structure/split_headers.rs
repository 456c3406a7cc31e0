//! Parts two loops that share a header, as nested ones do once the outer's header has become empty.
//! Each can then be brainfuck's own loop, where one loop with two ways round needs a flag.
//!
//! ```text
//! top: if a: …; goto top     =>     outer: while a: …
//!      …; if b: goto top                   …; if b: goto outer
//! ```

use std::collections::BTreeSet;

use super::rotate::stopping_test;
use crate::codegen::choices::{Chooser, Topic};
use crate::flow::analysis::{Graph, Loops};
use crate::flow::digits::Digits;
use crate::flow::{BlockId, Flow};

pub fn split_headers(flow: &mut Flow, digits: Digits, chooser: &mut Chooser) {
    let graph = Graph::new(flow);
    let loops = Loops::new(flow, &graph);
    for &header in graph.order.iter().filter(|&&id| graph.is_header(id)) {
        let Some((.., body)) = stopping_test(flow, header, digits) else { continue };
        let Some(inner) = closed_body(&graph, &loops, header, body) else { continue };
        let is_inner = |id: &BlockId| inner.contains(id) || (*id == header && body == header);
        let others: Vec<_> =
            graph.predecessors[header].iter().copied().filter(|id| !is_inner(id)).collect();
        if !others.contains(&header)
            && others.iter().any(|&id| graph.retreats(id, header))
            && chooser.decide(Topic::SplitHeader, header, 0, flow[header].statements.is_empty())
        {
            flow.split_edges(&others, header, header, Vec::new());
        }
    }
}

/// The blocks from `start` on, if they are entered only there and all lead back to the header.
fn closed_body(
    graph: &Graph,
    loops: &Loops,
    header: BlockId,
    start: BlockId,
) -> Option<BTreeSet<BlockId>> {
    let (mut body, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some(id) = pending.pop() {
        if id != header && body.insert(id) {
            loops.left(header, id).is_empty().then_some(())?;
            pending.extend(&graph.successors[id]);
        }
    }
    let is_entered_at_start = |&id: &BlockId| {
        graph.predecessors[id].iter().all(|it| body.contains(it) || (*it, id) == (header, start))
    };
    body.iter().all(is_entered_at_start).then_some(body)
}
