//! Picks the states of a dispatch loop. Only the blocks that must be become states: all that one
//! state dominates stays nested in it.

use std::collections::BTreeMap;

use super::numbering::{MOST_PHASES, Number};
use crate::flow::analysis::{Dominators, Graph, PerBlock};
use crate::flow::{Block, BlockId, Flow};

/// A jump over more blocks than this goes through the loop, and so needs no flag of its own.
const LONGEST_JUMP: u32 = 40;

pub struct Regions {
    pub graph: Graph,
    /// The state that dominates each block. The entry, the table and the halt have none.
    pub owner: PerBlock<Option<BlockId>>,
}

impl Regions {
    pub fn new(flow: &Flow, mut states: Vec<BlockId>, table: Option<BlockId>) -> Self {
        let graph = Graph::new(flow);
        // A block that only leads to the table may be jumped to from everywhere, with one flag.
        let before_table = table.map(|table| graph.predecessors[table][0]);
        let is_exempt = |id| id == BlockId::HALT || [table, before_table].contains(&Some(id));
        for &to in
            graph.order.iter().filter(|&&id| !is_exempt(id) && graph.predecessors[id].len() > 1)
        {
            if graph.rank[to].saturating_sub(graph.rank[graph.predecessors[to][0]]) > LONGEST_JUMP {
                states.push(to);
            }
        }
        loop {
            let mut is_state = PerBlock::new(flow, false);
            states.iter().for_each(|&state| is_state[state] = true);
            // The graph as it will be: states are reached from the loop's head alone.
            let mut cut = Flow {
                blocks: flow
                    .blocks
                    .iter()
                    .map(|it| Block::empty(it.exit.clone(), it.exit_origin))
                    .collect(),
                ..Flow::new(flow.word, flow.eof)
            };
            cut.blocks.iter_mut().for_each(|block| {
                block.exit.retarget(|to| if is_state[to] { BlockId::HALT } else { to })
            });
            let cut_graph = Graph::with_entries(&cut, &states);
            let dominators = Dominators::new(&cut, &cut_graph);
            let mut owner = PerBlock::new(flow, None);
            let known = states.len();
            for &id in &cut_graph.order[1..] {
                owner[id] = if is_state[id] { Some(id) } else { owner[dominators.parent[id]] };
                if !is_state[id] && dominators.parent[id] == BlockId::ENTRY && !is_exempt(id) {
                    states.push(id);
                }
            }
            states.extend(dominators.irreducible_headers(&cut_graph));
            if states.len() == known {
                owner[BlockId::HALT] = None;
                return Self { graph, owner };
            }
        }
    }

    pub fn states(&self) -> impl Iterator<Item = BlockId> {
        self.graph.order.iter().copied().filter(|&id| self.owner[id] == Some(id))
    }

    /// A state that is not in the table becomes a phase of one that leads to it.
    pub fn number(&self, cases: &[(u32, BlockId)]) -> BTreeMap<BlockId, Number> {
        let mut numbers: BTreeMap<_, _> =
            cases.iter().map(|&(entry, state)| (state, Number { entry, phase: 0 })).collect();
        let mut phases: BTreeMap<_, _> = cases.iter().map(|case| (case.0, 1)).collect();
        let mut next_entry = cases.last().map_or(0, |case| case.0 + 1);
        for state in self.states() {
            if numbers.contains_key(&state) {
                continue;
            }
            let leader =
                self.owner[self.graph.predecessors[state][0]].and_then(|owner| numbers.get(&owner));
            let number = match leader
                .and_then(|leader| Some((leader.entry, phases.get_mut(&leader.entry)?)))
            {
                Some((entry, count)) if *count < MOST_PHASES => {
                    Number { entry, phase: std::mem::replace(count, *count + 1) }
                }
                _ => Number { entry: next_entry, phase: 0 },
            };
            next_entry = next_entry.max(number.entry + 1);
            numbers.insert(state, number);
        }
        numbers
    }
}
