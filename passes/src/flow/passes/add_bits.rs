//! Turns `|` or `^` into a sum where the operands have no bit in common, since one was just shifted
//! past the other. The idiom for a bit operation takes a whole digit apart.
//!
//! ```text
//! n = n * 2        =>   n = n * 2
//! n = n | bit           n = n + bit
//! ```

use crate::flow::analysis::{Graph, Liveness, Ranges};
use crate::flow::{BlockId, Flow, Op, Statement, Value};

/// How many blocks are searched for the shift. The bound keeps the time linear.
const MOST_BLOCKS: usize = 8;

pub fn add_bits(flow: &mut Flow) {
    if !flow.uses(&Op::Multiply) || !(flow.uses(&Op::Or) || flow.uses(&Op::Xor)) {
        return;
    }
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let ranges = Ranges::new(flow, &graph, &liveness);
    let mut sums = Vec::new();
    for &id in &graph.order {
        let Some(mut scope) = ranges.scope(flow, id) else { continue };
        for (index, statement) in flow[id].statements.iter().enumerate() {
            let fits_under = |low: Value, high: Value| {
                let zeros = trailing_zeros(high, earlier(flow, &graph, id, index));
                zeros.is_some_and(|zeros| scope.range(low).bounds().1.unbounded_shr(zeros) == 0)
            };
            if let (Op::Or | Op::Xor, &[left, right]) = (&statement.op, &statement.inputs[..])
                && (fits_under(left, right) || fits_under(right, left))
            {
                sums.push((id, index));
            }
            scope.execute(statement);
        }
    }
    sums.into_iter().for_each(|(id, index)| flow[id].statements[index].op = Op::Add);
}

/// The statements that surely ran just before this one, the last first.
fn earlier<'a>(
    flow: &'a Flow,
    graph: &'a Graph,
    id: BlockId,
    index: usize,
) -> impl Iterator<Item = &'a Statement> {
    let only_source = |id: &BlockId| match graph.predecessors[*id][..] {
        [only] => Some(only),
        _ => None,
    };
    let sources = std::iter::successors(only_source(&id), only_source).take(MOST_BLOCKS);
    let blocks = sources.map(|source| &flow[source].statements[..]);
    [&flow[id].statements[..index]].into_iter().chain(blocks).flat_map(|it| it.iter().rev())
}

fn trailing_zeros<'a>(
    value: Value,
    mut earlier: impl Iterator<Item = &'a Statement>,
) -> Option<u32> {
    let var = value.var()?;
    let product =
        earlier.find(|it| it.outputs.contains(&var)).filter(|it| it.op == Op::Multiply)?;
    Some(product.inputs[1].constant()?.trailing_zeros())
}
