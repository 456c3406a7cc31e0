//! The edges between reachable blocks, and an order to visit them in.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};

use smallvec::SmallVec;

use super::Dominators;
use crate::flow::{BlockId, Exit, Flow};

/// A table with an entry for every block.
#[derive(Clone, Debug)]
pub struct PerBlock<T>(Vec<T>);

impl<T: Clone> PerBlock<T> {
    pub fn new(flow: &Flow, initial: T) -> Self {
        Self(vec![initial; flow.blocks.len()])
    }
}

impl<T> Index<BlockId> for PerBlock<T> {
    type Output = T;

    fn index(&self, id: BlockId) -> &T {
        &self.0[id.index()]
    }
}

impl<T> IndexMut<BlockId> for PerBlock<T> {
    fn index_mut(&mut self, id: BlockId) -> &mut T {
        &mut self.0[id.index()]
    }
}

type Edges = PerBlock<SmallVec<[BlockId; 2]>>;

pub struct Graph {
    /// Reverse postorder: a block comes before its successors, except along a retreating edge.
    pub order: Vec<BlockId>,
    /// The place of each reachable block in the order.
    pub rank: PerBlock<u32>,
    /// The blocks as a depth-first search meets them, each with the one that it came from.
    pub search_tree: Vec<(BlockId, BlockId)>,
    pub successors: Edges,
    /// One for each edge, in the order.
    pub predecessors: Edges,
}

impl Graph {
    pub fn new(flow: &Flow) -> Self {
        Self::with_entries(flow, &[])
    }

    /// The graph as if the entry also jumped to each of `entries`.
    pub fn with_entries(flow: &Flow, entries: &[BlockId]) -> Self {
        let mut successors = PerBlock(flow.blocks.iter().map(|it| it.exit.targets()).collect());
        successors[BlockId::ENTRY].extend_from_slice(entries);
        let (search_tree, mut order) = search(&successors);
        order.reverse();
        let mut rank = PerBlock::new(flow, u32::MAX);
        let mut predecessors: Edges = PerBlock::new(flow, SmallVec::new());
        for (&block, place) in order.iter().zip(0..) {
            rank[block] = place;
            successors[block].iter().for_each(|&target| predecessors[target].push(block));
        }
        Self { order, rank, search_tree, successors, predecessors }
    }

    pub fn retreats(&self, from: BlockId, to: BlockId) -> bool {
        self.rank[to] <= self.rank[from]
    }

    /// Whether some edge retreats to the block, as to the head of a loop.
    pub fn is_header(&self, block: BlockId) -> bool {
        self.predecessors[block].last().is_some_and(|&last| self.retreats(last, block))
    }

    /// The blocks of a small loop whose only way in is a plain jump, from the header's first
    /// predecessor. The header comes first.
    pub fn small_loop(&self, flow: &Flow, header: BlockId) -> Option<Vec<BlockId>> {
        /// Bounds the time of a pass that looks into every loop.
        const MOST_BLOCKS: usize = 24;
        let (&preheader, latches) = self.predecessors[header].split_first()?;
        let is_only_entry = latches.iter().all(|&it| self.retreats(it, header));
        (is_only_entry && flow[preheader].exit == Exit::Goto(header)).then_some(())?;
        let (mut body, mut pending) = (vec![header], latches.to_vec());
        while let Some(id) = pending.pop() {
            if !body.contains(&id) {
                (body.len() < MOST_BLOCKS && id != BlockId::ENTRY).then_some(())?;
                body.push(id);
                pending.extend(&self.predecessors[id]);
            }
        }
        Some(body)
    }

    /// Whether each loop has only one way in.
    pub fn is_reducible(&self, flow: &Flow) -> bool {
        Dominators::new(flow, self).irreducible_headers(self).is_empty()
    }

    /// The blocks that can run after this one. It is among them only if it is in a cycle.
    pub fn reachable_from(&self, start: BlockId) -> BTreeSet<BlockId> {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![start]);
        while let Some(id) = pending.pop() {
            pending.extend(self.successors[id].iter().filter(|&&next| seen.insert(next)));
        }
        seen
    }

    /// For each block, whether it can run more than once.
    pub fn in_cycle(&self, flow: &Flow) -> PerBlock<bool> {
        let mut in_cycle = PerBlock::new(flow, false);
        self.cycles_among(&self.order).into_iter().flatten().for_each(|id| in_cycle[id] = true);
        in_cycle
    }

    /// The largest sets of `blocks` whose members all reach each other and themselves without
    /// leaving `blocks`. Each is in the graph's order, as `blocks` must be.
    pub fn cycles_among(&self, blocks: &[BlockId]) -> Vec<Vec<BlockId>> {
        // Kosaraju's second search; the graph's order stands in for the first.
        let mut unclaimed: fxhash::FxHashSet<_> = blocks.iter().copied().collect();
        let mut cycles = Vec::new();
        for &root in blocks {
            if !unclaimed.remove(&root) {
                continue;
            }
            let (mut members, mut visited) = (vec![root], 0);
            while let Some(&member) = members.get(visited) {
                members.extend(self.predecessors[member].iter().filter(|it| unclaimed.remove(it)));
                visited += 1;
            }
            if members.len() > 1 || self.successors[root].contains(&root) {
                members.sort_by_key(|&member| self.rank[member]);
                cycles.push(members);
            }
        }
        cycles
    }
}

/// The search's tree and its postorder. Later successors go first, so that the reverse order
/// follows the source.
fn search(successors: &Edges) -> (Vec<(BlockId, BlockId)>, Vec<BlockId>) {
    let mut seen = PerBlock(vec![false; successors.0.len()]);
    let mut path = vec![(BlockId::ENTRY, successors[BlockId::ENTRY].iter())];
    let (mut tree, mut finished) = (vec![(BlockId::ENTRY, BlockId::ENTRY)], Vec::new());
    while let Some((block, remaining)) = path.last_mut() {
        match remaining.next_back() {
            Some(&next) if seen[next] => {}
            Some(&next) => {
                seen[next] = true;
                tree.push((next, *block));
                path.push((next, successors[next].iter()));
            }
            None => {
                finished.push(*block);
                path.pop();
            }
        }
    }
    (tree, finished)
}
