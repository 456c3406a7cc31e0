//! Turns `|` or `^` into a sum where the operands have no bit in common, since one was just shifted
//! past the other. The idiom for a bit operation takes a whole digit apart.
//!
//! ```text
//! n = n * 2        =>   n = n * 2
//! n = n | bit           n = n + bit
//! ```

use crate::flow::analysis::{Graph, Ranges};
use crate::flow::{BlockId, Flow, Op, Statement, Value};

/// How many blocks are searched for the shift. The bound keeps the time linear.
const MOST_BLOCKS: usize = 8;

pub fn add_bits(flow: &mut Flow) {
    if !flow.uses(&Op::Multiply) || !(flow.uses(&Op::Or) || flow.uses(&Op::Xor)) {
        return;
    }
    let graph = Graph::new(flow);
    let sums = Ranges::find_statements(flow, &graph, |(id, index), statement, scope| {
        let (Op::Or | Op::Xor, &[left, right]) = (&statement.op, &statement.inputs[..]) else {
            return None;
        };
        let fits_under = |low: Value, high: Value| {
            let zeros = trailing_zeros(high, earlier(flow, &graph, id, index));
            zeros.is_some_and(|zeros| scope.range(low).bounds().1.unbounded_shr(zeros) == 0)
        };
        (fits_under(left, right) || fits_under(right, left)).then_some(())
    });
    sums.into_keys().for_each(|(id, index)| flow[id].statements[index].op = Op::Add);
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
