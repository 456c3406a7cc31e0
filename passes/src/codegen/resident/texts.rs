//! The constant texts of a program, as a graph. Its nodes are *junctions*: the stretches of control
//! flow between texts, all through which each resident cell has one value.

use std::sync::Arc;

use crate::flow::analysis::{Dominators, Graph, PerBlock, UnionFind};
use crate::flow::{BlockId, Flow, Op};

/// Which texts are printed from resident cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    InLoops,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Junction(pub usize);

impl Junction {
    /// Where the cells are filled.
    pub const START: Self = Self(0);
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Text {
    pub bytes: Arc<[u8]>,
    pub from: Junction,
    /// None if no text can follow.
    pub to: Option<Junction>,
}

pub struct TextGraph {
    pub texts: Vec<Text>,
    /// The block and the index of each text's statement.
    pub places: Vec<(BlockId, usize)>,
    /// The last block that runs once and before all texts.
    pub start: BlockId,
}

impl TextGraph {
    /// Gives nothing for a lone text outside all loops, which the text generator prints better.
    pub fn new(flow: &Flow, scope: Scope) -> Option<Self> {
        let graph = Graph::new(flow);
        let in_cycle = graph.in_cycle(flow);
        let mut found = Vec::new();
        for &id in graph.order.iter().filter(|&&id| scope == Scope::All || in_cycle[id]) {
            for (index, statement) in flow[id].statements.iter().enumerate() {
                if let Op::Print(bytes) = &statement.op
                    && !bytes.is_empty()
                {
                    found.push(((id, index), bytes.clone()));
                }
            }
        }
        let places: Vec<_> = found.iter().map(|it| it.0).collect();
        let mut start = places.first().filter(|first| places.len() > 1 || in_cycle[first.0])?.0;
        let dominators = Dominators::new(flow, &graph);
        while in_cycle[start] || places.iter().any(|it| !dominators.dominates(start, it.0)) {
            start = dominators.parent[start];
        }

        let leads_to_text = reaching(flow, &graph, places.iter().map(|it| it.0).collect());
        // A point for the start of each block, and then one for the end of each text.
        let mut points = UnionFind::new(flow.blocks.len() + places.len());
        let (mut found, mut ends) = (found.into_iter().peekable(), Vec::new());
        for &id in graph.order.iter().filter(|&&id| dominators.dominates(start, id)) {
            let onwards = || graph.successors[id].iter().filter(|&&next| leads_to_text[next]);
            let mut point = id.index();
            while let Some((_, bytes)) = found.next_if(|it| it.0.0 == id) {
                let from = std::mem::replace(&mut point, flow.blocks.len() + ends.len());
                let goes_on = found.peek().is_some_and(|it| it.0.0 == id) || onwards().count() > 0;
                ends.push((bytes, from, goes_on.then_some(point)));
            }
            onwards().for_each(|next| points.join(point, next.index()));
        }

        let mut roots = vec![points.root(start.index())];
        let mut junction = |point: usize| {
            let root = points.root(point);
            Junction(roots.iter().position(|&it| it == root).unwrap_or_else(|| {
                roots.push(root);
                roots.len() - 1
            }))
        };
        let text = |(bytes, from, to): (_, _, Option<_>)| Text {
            bytes,
            from: junction(from),
            to: to.map(&mut junction),
        };
        Some(Self { texts: ends.into_iter().map(text).collect(), places, start })
    }
}

/// For each block, whether it is one of the goals or leads to one.
fn reaching(flow: &Flow, graph: &Graph, mut goals: Vec<BlockId>) -> PerBlock<bool> {
    let mut reaches = PerBlock::new(flow, false);
    while let Some(id) = goals.pop() {
        if !std::mem::replace(&mut reaches[id], true) {
            goals.extend(&graph.predecessors[id]);
        }
    }
    reaches
}
