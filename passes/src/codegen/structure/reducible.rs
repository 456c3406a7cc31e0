//! Makes a graph reducible. Each cycle with several entries gets a single one: a switch on a
//! selector that says where the jump was going. The switch covers that cycle alone.

use super::legalise::legalise_switches;
use crate::flow::analysis::{Dominators, Graph, Liveness, VarSet};
use crate::flow::digits::Digits;
use crate::flow::{Block, BlockId, Exit, Flow, Statement, Value};

/// Beyond any of these, one dispatch loop is shorter and quicker to build.
const MOST_SELECTORS: usize = 12;
const MOST_ENTRIES: usize = 10;
const MOST_LOOPS_AROUND: usize = 32;

/// Returns how many switches it added, or nothing if one dispatch loop would do better.
pub fn make_reducible(flow: &mut Flow, digits: Digits) -> Option<usize> {
    for selectors in 0..=MOST_SELECTORS {
        let graph = Graph::new(flow);
        let irreducible = Dominators::new(flow, &graph).irreducible_headers(&graph);
        let Some(&header) = irreducible.first() else { return Some(selectors) };
        (irreducible.len() <= 2 * MOST_SELECTORS).then_some(())?;
        let entries = entries_around(&graph, header)?;
        (entries.len() <= MOST_ENTRIES).then_some(())?;
        add_selector(flow, &graph, &entries, digits);
        legalise_switches(flow, digits);
    }
    None
}

/// The ways into the outermost cycle around `block` that has several.
fn entries_around(graph: &Graph, block: BlockId) -> Option<Vec<BlockId>> {
    let mut blocks = graph.order.clone();
    for _ in 0..MOST_LOOPS_AROUND {
        let cycle = graph.cycles_among(&blocks).into_iter().find(|cycle| cycle.contains(&block));
        let cycle = cycle.expect("an irreducible header lies on a cycle");
        let is_inside = |it: &BlockId| {
            cycle.binary_search_by_key(&graph.rank[*it], |&member| graph.rank[member]).is_ok()
        };
        let entries =
            cycle.iter().copied().filter(|&it| !graph.predecessors[it].iter().all(is_inside));
        let entries: Vec<_> = entries.collect();
        if entries.len() > 1 {
            return Some(entries);
        }
        blocks = cycle[1..].to_vec();
    }
    None
}

fn add_selector(flow: &mut Flow, graph: &Graph, entries: &[BlockId], digits: Digits) {
    let liveness = Liveness::new(flow, graph);
    let mut live = VarSet::default();
    entries.iter().for_each(|&entry| live.extend(liveness.on_entry[entry].iter()));
    let selector = flow.add_variable(digits.bits, None);
    let exit = Exit::Switch {
        on: selector.into(),
        cases: (0..).zip(entries.iter().copied()).collect(),
        default: None,
    };
    let switch = flow.add_block(Block::empty(exit, flow[entries[0]].exit_origin));
    for (number, &entry) in (0..).zip(entries) {
        for &source in &graph.predecessors[entry] {
            let origin = flow[source].exit_origin;
            let mut detour = Block::jump(switch, origin);
            // What only another entry needs must not seem alive on the way here.
            let dead = live.iter().filter(|&var| !liveness.is_live(var, entry));
            let assignments = dead.map(|var| (var, 0)).chain([(selector, number)]);
            detour.statements.extend(
                assignments.map(|(var, value)| Statement::copy(var, Value::Const(value), origin)),
            );
            let detour = flow.add_block(detour);
            let edge = flow[source].exit.targets_mut().into_iter().find(|target| **target == entry);
            *edge.expect("a predecessor has an edge") = detour;
        }
    }
}
