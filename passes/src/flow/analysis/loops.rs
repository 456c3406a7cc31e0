//! How the loops of a reducible graph nest.

use super::{Graph, PerBlock};
use crate::flow::{BlockId, Flow};

/// A loop goes by the name of its header.
pub struct Loops {
    /// The innermost loop of each block; a header is in its own.
    innermost: PerBlock<Option<BlockId>>,
    /// The loop around each loop.
    outer: PerBlock<Option<BlockId>>,
    /// How many loops each block is in.
    depth: PerBlock<u32>,
}

impl Loops {
    pub fn new(flow: &Flow, graph: &Graph) -> Self {
        let mut innermost = PerBlock::new(flow, None);
        let mut outer = PerBlock::new(flow, None);
        // A finished loop collapses into its header, so each edge is walked once.
        let mut collapsed: PerBlock<Option<BlockId>> = PerBlock::new(flow, None);
        for &header in graph.order.iter().rev().filter(|&&block| graph.is_header(block)) {
            innermost[header] = Some(header);
            let latches = graph.predecessors[header].iter().copied();
            let mut pending: Vec<_> = latches.filter(|&it| graph.retreats(it, header)).collect();
            while let Some(start) = pending.pop() {
                let mut block = start;
                while let Some(into) = collapsed[block] {
                    collapsed[block] = Some(header);
                    block = into;
                }
                if block != header {
                    collapsed[block] = Some(header);
                    let link = if graph.is_header(block) { &mut outer } else { &mut innermost };
                    link[block] = Some(header);
                    pending.extend(&graph.predecessors[block]);
                }
            }
        }
        let mut depth = PerBlock::new(flow, 0);
        for &block in &graph.order {
            let is_header = graph.is_header(block);
            let around: Option<BlockId> = if is_header { outer[block] } else { innermost[block] };
            depth[block] = around.map_or(0, |header| depth[header]) + u32::from(is_header);
        }
        Self { innermost, outer, depth }
    }

    /// The loops that hold `from` but not `to`, from the inside out.
    pub fn left(&self, from: BlockId, to: BlockId) -> Vec<BlockId> {
        let (mut source, mut target) = (self.innermost[from], self.innermost[to]);
        let mut left = Vec::new();
        while let Some(header) = source.filter(|_| source != target) {
            match target.filter(|&other| self.depth[other] > self.depth[header]) {
                Some(deeper) => target = self.outer[deeper],
                None => {
                    left.push(header);
                    source = self.outer[header];
                }
            }
        }
        left
    }
}
