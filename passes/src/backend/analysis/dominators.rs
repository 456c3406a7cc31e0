//! Which blocks every path to a block goes through, by Cooper, Harvey and Kennedy's iteration.

use super::{Graph, PerBlock};
use crate::backend::flow::{BlockId, Flow};

pub struct Dominators {
    /// The nearest dominator of each reachable block; the entry has itself.
    pub parent: PerBlock<BlockId>,
    /// The numbers that a preorder walk of the dominator tree gives to each block's subtree.
    subtree: PerBlock<std::ops::Range<u32>>,
}

impl Dominators {
    pub fn new(flow: &Flow, graph: &Graph) -> Self {
        let parent = parents(flow, graph);
        let mut size = PerBlock::new(flow, 1);
        for &block in graph.order[1..].iter().rev() {
            size[parent[block]] += size[block];
        }
        let mut subtree = PerBlock::new(flow, 0..1);
        for &block in &graph.order[1..] {
            let start = subtree[parent[block]].end;
            subtree[parent[block]].end += size[block];
            subtree[block] = start..start + 1;
        }
        Self { parent, subtree }
    }

    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        self.subtree[above].contains(&self.subtree[below].start)
    }

    /// The blocks at which a cycle is entered that also has another way in. Brainfuck's loops
    /// cannot express such a cycle.
    pub fn irreducible_headers(&self, graph: &Graph) -> Vec<BlockId> {
        let is_irreducible = |&block: &BlockId| {
            let mut sources = graph.predecessors[block].iter();
            sources.any(|&from| graph.retreats(from, block) && !self.dominates(block, from))
        };
        graph.order.iter().copied().filter(is_irreducible).collect()
    }
}

fn parents(flow: &Flow, graph: &Graph) -> PerBlock<BlockId> {
    const UNKNOWN: BlockId = BlockId(u32::MAX);
    let mut parent = PerBlock::new(flow, UNKNOWN);
    parent[BlockId::ENTRY] = BlockId::ENTRY;
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in &graph.order[1..] {
            let meet = |mut one: BlockId, mut other: BlockId| {
                while one != other && one != BlockId::ENTRY {
                    let deeper =
                        if graph.rank[one] > graph.rank[other] { &mut one } else { &mut other };
                    *deeper = parent[*deeper];
                }
                one
            };
            // Deepest first, so that a long chain of predecessors is climbed only once.
            let sources = graph.predecessors[block].iter().rev().copied();
            let nearest = sources.filter(|&source| parent[source] != UNKNOWN).reduce(meet);
            let nearest = nearest.expect("a predecessor comes earlier in the order");
            changed |= std::mem::replace(&mut parent[block], nearest) != nearest;
        }
    }
    parent
}
