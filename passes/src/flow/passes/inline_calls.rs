//! Inlines calls that do not recurse. The return site of such a call is a selector, so the pass
//! copies the blocks in which a selector is alive, once for each of its values. A shared body needs
//! a loop round it and a case for each call, and the copies need neither.
//!
//! ```text
//! r = 0; goto f                   BODY
//! a: r = 1; goto f          =>    a: BODY
//! f: BODY; switch r a, b          b:
//! ```

use std::collections::{BTreeMap, BTreeSet};

use super::simplify_graph;
use crate::flow::analysis::Graph;
use crate::flow::analysis::selectors::{assigned_constant, selectors, switched_on};
use crate::flow::{Block, BlockId, Exit, Flow, Op, Statement, Var};

/// The commands that one call of a shared body costs: its number, its case and its share of the
/// loop. It is a low estimate; longer bodies are left to a trial compile.
const CALL_LENGTH: usize = 30;
/// No selector is inlined if that makes the program longer than this many statements and exits.
const MOST_INLINED_SIZE: usize = 2_000;
/// Each selector that is tried takes a pass over the program; this bounds the sum.
const MOST_WORK: usize = 2_000_000;

/// Inlines where the copies are estimated to be shorter than the calls.
pub fn inline_small_calls(flow: &mut Flow) {
    inline_while(flow, |_, plan| plan.growth.length <= CALL_LENGTH * plan.values);
}

pub fn inline_calls(flow: &mut Flow) {
    inline_while(flow, |flow, plan| flow.size() + plan.growth.size <= MOST_INLINED_SIZE);
}

/// The least growth goes first. That is an innermost call, and a selector that is alive across an
/// inner one would be copied with all that follows the inner routine's other calls.
fn inline_while(flow: &mut Flow, is_wanted: impl Fn(&Flow, &Plan) -> bool) {
    let mut work = 0;
    loop {
        let selectors = selectors(flow);
        work += (1 + selectors.len()) * flow.size();
        if selectors.is_empty() || work > MOST_WORK {
            return;
        }
        let graph = Graph::new(flow);
        let plans = selectors.into_iter().filter_map(|it| Plan::new(flow, &graph, it));
        let wanted = plans.filter(|plan| is_wanted(flow, plan));
        let Some(plan) = wanted.min_by_key(|plan| plan.growth.length) else { return };
        plan.apply(flow);
        simplify_graph(flow);
    }
}

/// The last constant that the block gives the selector.
fn assigned_in(block: &Block, selector: Var) -> Option<u32> {
    block.statements.iter().rfind(|it| it.outputs.contains(&selector)).and_then(assigned_constant)
}

/// How to inline one selector.
struct Plan {
    selector: Var,
    /// The blocks on whose entry a switch may yet see the selector's value.
    alive: BTreeSet<BlockId>,
    /// Each of those with each value that it is reached with.
    copies: BTreeSet<(BlockId, u32)>,
    values: usize,
    growth: Growth,
}

#[derive(Default)]
struct Growth {
    /// In statements and exits.
    size: usize,
    /// In commands, roughly.
    length: usize,
}

impl Plan {
    fn new(flow: &Flow, graph: &Graph, selector: Var) -> Option<Self> {
        let keeps =
            |id: &BlockId| assigned_in(&flow[*id], selector).is_none() && *id != BlockId::ENTRY;
        let switches =
            graph.order.iter().copied().filter(|&id| switched_on(&flow[id]) == Some(selector));
        let (mut alive, mut pending) =
            (BTreeSet::new(), switches.filter(keeps).collect::<Vec<_>>());
        while let Some(id) = pending.pop() {
            if alive.insert(id) {
                pending.extend(graph.predecessors[id].iter().copied().filter(keeps));
            }
        }
        let (copies, growth) = (BTreeSet::new(), Growth::default());
        let mut plan = Self { selector, alive, copies, values: 0, growth };

        let starts = graph.order.iter().filter(|id| !plan.alive.contains(id));
        let mut pending: Vec<_> = starts.flat_map(|&id| plan.successors(&flow[id], 0)).collect();
        let mut seen = BTreeSet::new();
        while let Some((id, value)) = pending.pop() {
            if plan.copies.insert((id, value)) {
                if !seen.insert(id) {
                    plan.growth.size += flow[id].statements.len() + 1;
                    plan.growth.length += length(&flow[id]);
                }
                (plan.growth.size <= MOST_INLINED_SIZE).then_some(())?;
                pending.extend(plan.successors(&flow[id], value));
            }
        }
        plan.values = plan.copies.iter().map(|copy| copy.1).collect::<BTreeSet<_>>().len();
        Some(plan)
    }

    /// The block's exit and the selector's value there, given its value on entry.
    fn exit(&self, block: &Block, on_entry: u32) -> (Exit, u32) {
        let value = assigned_in(block, self.selector).unwrap_or(on_entry);
        match &block.exit {
            Exit::Switch { on, cases, default } if *on == self.selector.into() => {
                let target = cases.iter().find(|case| case.0 == value).map(|case| case.1);
                // No run takes a path on which no case applies.
                (Exit::Goto(target.or(*default).unwrap_or(BlockId::HALT)), value)
            }
            exit => (exit.clone(), value),
        }
    }

    fn successors(&self, block: &Block, on_entry: u32) -> Vec<(BlockId, u32)> {
        let (exit, value) = self.exit(block, on_entry);
        exit.targets()
            .into_iter()
            .filter(|id| self.alive.contains(id))
            .map(|id| (id, value))
            .collect()
    }

    fn apply(&self, flow: &mut Flow) {
        let originals = flow.block_ids().filter(|id| !self.alive.contains(id));
        let originals: Vec<_> = originals.map(|id| (id, 0)).collect();
        let copy = |&(id, value): &(BlockId, u32)| ((id, value), flow.add_block(flow[id].clone()));
        let copies: BTreeMap<_, _> = self.copies.iter().map(copy).collect();
        let copied = copies.iter().map(|(&(_, value), &id)| (id, value));
        for (id, on_entry) in originals.into_iter().chain(copied) {
            let (mut exit, value) = self.exit(&flow[id], on_entry);
            exit.retarget(|target| copies.get(&(target, value)).copied().unwrap_or(target));
            flow[id].exit = exit;
        }
    }
}

/// About how many commands a block takes with a one-cell word. The figures follow the idioms'
/// lengths, and need only tell a body that is shorter than a call from one that is not.
fn length(block: &Block) -> usize {
    let statement = |statement: &Statement| match &statement.op {
        Op::Print(text) => 10 * text.len(),
        Op::Read(_) | Op::Write => 3,
        Op::Copy | Op::Add | Op::Subtract => 10,
        Op::WriteDecimal => 150,
        _ => 60,
    };
    let exit =
        if matches!(block.exit, Exit::Goto(_)) || switched_on(block).is_some() { 0 } else { 25 };
    exit + block.statements.iter().map(statement).sum::<usize>()
}
