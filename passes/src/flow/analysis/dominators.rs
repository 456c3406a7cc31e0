//! Which blocks every path to a block goes through, by the Semi-NCA algorithm.

use super::{Graph, PerBlock};
use crate::flow::{BlockId, Flow};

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

/// Works on the blocks' numbers in the search's preorder.
fn parents(flow: &Flow, graph: &Graph) -> PerBlock<BlockId> {
    let mut number = PerBlock::new(flow, 0);
    graph.search_tree.iter().enumerate().for_each(|(index, &(block, _))| number[block] = index);
    let mut dominator: Vec<usize> =
        graph.search_tree.iter().map(|&(_, above)| number[above]).collect();
    // The forest of finished blocks: a link upwards, and the least semidominator on the way there.
    let mut link = dominator.clone();
    let mut semi: Vec<usize> = (0..link.len()).collect();
    let (mut least, mut path) = (semi.clone(), Vec::new());
    for current in (1..link.len()).rev() {
        for &source in &graph.predecessors[graph.search_tree[current].0] {
            let mut top = number[source];
            while top > current && link[top] > current {
                path.push(top);
                top = link[top];
            }
            while let Some(below) = path.pop() {
                (least[below], link[below]) = (least[below].min(least[top]), link[top]);
                top = below;
            }
            semi[current] = semi[current].min(least[top]);
        }
        least[current] = semi[current];
    }
    let mut parent = PerBlock::new(flow, BlockId::ENTRY);
    for current in 1..link.len() {
        while dominator[current] > semi[current] {
            dominator[current] = dominator[dominator[current]];
        }
        parent[graph.search_tree[current].0] = graph.search_tree[dominator[current]].0;
    }
    parent
}
