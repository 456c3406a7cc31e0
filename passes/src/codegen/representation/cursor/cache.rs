//! Scalar replacement: where a loop walks with one index and keeps going back to another, the other
//! element travels in a variable, and the head need not go back.
//!
//! ```text
//!                                      v = [i]
//! loop: if [j] < [i]: swap them   ->   loop: if [j] < v: swap them
//!       j = j + 1                            j = j + 1
//!                                      [i] = v
//! ```

use std::collections::BTreeSet;

use super::plan::FREELY_VISITED;
use crate::flow::analysis::{Cursors, Integers, Interval, Loops, Node, Zone, Zones};
use crate::flow::{BlockId, Flow, Op, Statement, Var};

/// Each loop and index takes a walk through the loop.
const LARGEST_PROGRAM: usize = 200;

/// The program with its first such loop so changed, if it has one. Inner loops come first.
pub fn cache_an_element(flow: &Flow, integers: Integers) -> Option<Flow> {
    (flow.size() <= LARGEST_PROGRAM).then_some(())?;
    let zones = Zones::new(flow, integers, Cursors::default())?;
    let graph = &zones.graph;
    graph.is_reducible(flow).then_some(())?;
    let loops = Loops::new(flow, graph);
    graph.order.iter().rev().filter(|&&id| graph.is_header(id)).find_map(|&header| {
        let is_inside = |id: &BlockId| loops.left(*id, BlockId::ENTRY).contains(&header);
        let body: BTreeSet<_> = graph.order.iter().copied().filter(is_inside).collect();
        let mut indices = zones.liveness.on_entry[header].iter();
        indices.find_map(|index| Some(Cache::plan(&zones, header, &body, index)?.apply(&zones)))
    })
}

struct Cache<'a> {
    header: BlockId,
    body: &'a BTreeSet<BlockId>,
    index: Var,
    /// The accesses to the element.
    hits: BTreeSet<(BlockId, usize)>,
    /// Whether one of those is a store.
    is_dirty: bool,
}

impl<'a> Cache<'a> {
    fn plan(
        zones: &Zones,
        header: BlockId,
        body: &'a BTreeSet<BlockId>,
        index: Var,
    ) -> Option<Self> {
        let mut this = Self { header, body, index, hits: BTreeSet::new(), is_dirty: false };
        let (mut has_stores, mut moves) = (false, false);
        let mut others: Vec<Interval> = Vec::new();
        // The element is loaded even where the program would not have, so it must not be far off.
        let is_in_reach = |zone: &Zone| {
            let Interval { least, most } = zone.interval(index);
            least >= 0 && (most <= FREELY_VISITED || zone.difference(index, Node::Top).most <= 0)
        };
        zones.on_entry(header).filter(is_in_reach)?;
        for &id in body {
            let points = zones.at_each_point(id);
            for (at, (statement, zone)) in zones.flow[id].statements.iter().zip(&points).enumerate()
            {
                if statement.outputs.contains(&index) {
                    let source = zones.integers.affine(statement)?.node;
                    (source != Node::Var(index) && is_in_reach(points.get(at + 1)?))
                        .then_some(())?;
                    moves = true;
                }
                if matches!(statement.op, Op::Load | Op::Store) {
                    let is_store = statement.op == Op::Store;
                    has_stores |= is_store;
                    match zone.difference(zones.integers.term(statement.inputs[0]), index) {
                        distance if distance.constant() != Some(0) => others.push(distance),
                        _ => {
                            this.hits.insert((id, at));
                            this.is_dirty |= is_store;
                        }
                    }
                }
            }
        }
        let is_sound = !has_stores || !moves && others.iter().all(|it| !it.contains(0));
        let goes_back = others.iter().any(|it| it.constant().is_none());
        (is_sound && goes_back && !this.hits.is_empty()).then_some(this)
    }

    fn apply(&self, zones: &Zones) -> Flow {
        let (graph, index) = (&zones.graph, self.index);
        let mut flow = zones.flow.clone();
        let value = flow.temporary();
        flow.rewrite(|out, place, statement| match statement.op {
            Op::Load if self.hits.contains(&place) => out.copy(statement.outputs[0], value),
            Op::Store if self.hits.contains(&place) => out.copy(value, statement.inputs[1]),
            _ if self.body.contains(&place.0) && statement.outputs.contains(&index) => {
                // By its old name, the element may be at hand already.
                let address =
                    if statement.op == Op::Copy { statement.inputs[0] } else { index.into() };
                out.push(statement);
                out.add(Op::Load, &[address], &[value]);
            }
            _ => out.push(statement),
        });
        let origin = flow[self.header].exit_origin;
        let entries = graph.predecessors[self.header].iter().filter(|it| !self.body.contains(it));
        let load = Statement::new(Op::Load, &[index.into()], &[value], origin);
        flow.split_edges(
            &entries.copied().collect::<Vec<_>>(),
            self.header,
            self.header,
            vec![load],
        );

        let sources: Vec<_> = self.body.iter().copied().collect();
        let targets = sources.iter().flat_map(|&id| &graph.successors[id]).copied();
        let exits = targets.filter(|it| !self.body.contains(it) && *it != BlockId::HALT);
        for exit in exits.filter(|_| self.is_dirty).collect::<BTreeSet<_>>() {
            let store = Statement::new(Op::Store, &[index.into(), value.into()], &[], origin);
            flow.split_edges(&sources, exit, exit, vec![store]);
        }
        flow
    }
}
