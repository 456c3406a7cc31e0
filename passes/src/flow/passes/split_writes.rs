//! Moves a write of a byte that each way into its block knows back onto those ways. It is then a
//! text, and can use the cells that other texts keep. `join-writes` does the opposite.
//!
//! ```text
//! if t: c = 42     =>   if t: print "*"
//! else: c = 32          else: print " "
//! write c
//! ```

use crate::flow::analysis::{Graph, Liveness, Ranges};
use crate::flow::{BlockId, Flow, Op, Statement, Value};

pub fn split_writes(flow: &mut Flow) {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let ranges = Ranges::new(flow, &graph, &liveness);
    let before = flow.clone();
    for &id in graph.order.iter().filter(|&&id| graph.predecessors[id].len() > 1) {
        let Some(write) = before[id].statements.first().filter(|it| it.op == Op::Write) else {
            continue;
        };
        let byte_from = |&source: &BlockId| {
            let mut scope = ranges.scope(&before, source)?;
            before[source].statements.iter().for_each(|statement| scope.execute(statement));
            Some((source, scope.range(write.inputs[0]).constant()?))
        };
        let Some(bytes) = graph.predecessors[id].iter().map(byte_from).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        flow[id].statements.remove(0);
        for (source, byte) in bytes {
            let constant = Statement::new(Op::Write, &[Value::Const(byte)], &[], write.origin);
            flow.split_edges(&[source], id, id, vec![constant]);
        }
    }
}
