//! Finds the switch that stands for a computed jump. A dispatch loop takes the values of its cases
//! as the numbers of states, so that such a jump needs no second switch.

use crate::flow::analysis::Graph;
use crate::flow::{BlockId, Exit, Flow};

/// A switch with fewer cases is no jump table.
const FEWEST_CASES: usize = 6;

/// The largest switch whose cases have no gaps. Their values become the numbers of states.
pub fn jump_table(flow: &Flow, graph: &Graph) -> Option<BlockId> {
    let size = |id: BlockId| match &flow[id].exit {
        Exit::Switch { cases, .. } if cases.windows(2).all(|pair| pair[0].0 + 1 == pair[1].0) => {
            cases.len()
        }
        _ => 0,
    };
    graph.order.iter().copied().max_by_key(|&id| size(id)).filter(|&id| size(id) >= FEWEST_CASES)
}
