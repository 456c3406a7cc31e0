//! A loop that moves elements to make room for a value leaves a *hole*: an element that is stored
//! to before it is next read. The value can wait there. It then need not travel with the head, and
//! the data has no gap, so a zero still ends it.
//!
//! ```text
//!                                              [i] = x
//! loop: d = [i - 1]                      loop: x = [i]; d = [i - 1]
//!       if d <= x: [i] = x; break   ->         if d <= x: break
//!       [i] = d; i = i - 1                     [i] = d; i = i - 1; [i] = x
//! ```

use std::collections::{BTreeMap, BTreeSet};

use crate::flow::analysis::{Graph, Integers, Liveness, Node};
use crate::flow::{BlockId, Flow, Op, Statement, Value, Var};

/// The search for the stores gives up after so many edges.
const MOST_EDGES: usize = 16;
/// A variable further than this from the hole is not followed, so none can wrap round to it.
const FARTHEST: i64 = 16;

/// The program with its first such loop so changed, if it has one.
pub fn fill_holes(flow: &Flow, integers: Integers) -> Option<Flow> {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let mut headers = graph.order.iter().copied().filter(|&id| graph.is_header(id));
    let (header, index, value, search) = headers.find_map(|header| {
        let live = &liveness.on_entry[header];
        live.iter().find_map(|index| {
            let mut search =
                Search { flow, graph: &graph, integers, edges: vec![], stores: vec![] };
            let copies = live.iter().map(|var| (var, var)).collect();
            search.visit(header, Known { distances: [(index, 0)].into(), copies })?;
            let value = search.stores.iter().find_map(|store| store.1)?;
            let moves_others = search.stores.iter().any(|store| store.1 != Some(value));
            (value != index && moves_others).then_some((header, index, value, search))
        })
    })?;

    let mut flow = flow.clone();
    flow.rewrite(|out, place, statement| {
        if !search.stores_again(place, value) {
            out.push(statement);
        }
    });
    let origin = flow[header].exit_origin;
    flow[header].statements.insert(0, Statement::new(Op::Load, &[index.into()], &[value], origin));
    for &source in graph.predecessors[header].iter().collect::<BTreeSet<_>>() {
        let store = Statement::new(Op::Store, &[index.into(), value.into()], &[], origin);
        flow.split_edges(&[source], header, header, vec![store]);
    }
    Some(flow)
}

/// What holds on one path from the header.
#[derive(Clone)]
struct Known {
    /// How far some variables are from the hole.
    distances: BTreeMap<Var, i64>,
    /// The variable whose value at the header each of some variables has.
    copies: BTreeMap<Var, Var>,
}

impl Known {
    fn distance(&self, value: Value) -> Option<i64> {
        self.distances.get(&value.var()?).copied()
    }

    fn original(&self, value: Value) -> Option<Var> {
        self.copies.get(&value.var()?).copied()
    }

    fn execute(&mut self, statement: &Statement, integers: Integers) {
        let step = integers.affine(statement).and_then(|term| match term.node {
            Node::Var(from) => Some((Value::Var(from), term.offset)),
            _ => None,
        });
        let distance = step.and_then(|(from, by)| Some(self.distance(from)? + by));
        let original = step.and_then(|(from, by)| self.original(from).filter(|_| by == 0));
        for &output in &statement.outputs {
            self.distances.remove(&output);
            self.distances
                .extend(distance.filter(|it| it.abs() <= FARTHEST).map(|it| (output, it)));
            self.copies.remove(&output);
            self.copies.extend(original.map(|it| (output, it)));
        }
    }
}

/// Follows every path from a header to its first store to the hole.
struct Search<'a> {
    flow: &'a Flow,
    graph: &'a Graph,
    integers: Integers,
    /// Those taken before any such store.
    edges: Vec<(BlockId, BlockId)>,
    /// Where each path ends, and the variable whose value at the header is stored there, if any.
    stores: Vec<((BlockId, usize), Option<Var>)>,
}

impl Search<'_> {
    /// Gives nothing if some path may read the hole first, or has no such store.
    fn visit(&mut self, id: BlockId, mut known: Known) -> Option<()> {
        for (index, statement) in self.flow[id].statements.iter().enumerate() {
            if matches!(statement.op, Op::Load | Op::Store)
                && known.distance(statement.inputs[0])? == 0
            {
                let stored = *statement.inputs.get(1)?;
                self.stores.push(((id, index), known.original(stored)));
                return Some(());
            }
            known.execute(statement, self.integers);
        }
        self.graph.successors[id].iter().try_for_each(|&next| {
            self.edges.push((id, next));
            let may_go_on = next != BlockId::HALT && !self.graph.is_header(next);
            (may_go_on && self.edges.len() <= MOST_EDGES).then_some(())?;
            self.visit(next, known.clone())
        })
    }

    /// Whether the statement only ever stores the value to the hole, which has it already.
    fn stores_again(&self, place: (BlockId, usize), value: Var) -> bool {
        let here = || self.stores.iter().filter(|store| store.0 == place);
        here().next().is_some()
            && here().all(|store| store.1 == Some(value))
            && self.has_no_other_way_in(place.0)
    }

    /// Whether all ways to a block were followed. The only header on them is the first block.
    fn has_no_other_way_in(&self, id: BlockId) -> bool {
        let is_followed = |&source: &BlockId| {
            self.edges.contains(&(source, id))
                && self.stores.iter().all(|store| store.0.0 != source)
                && self.has_no_other_way_in(source)
        };
        self.graph.is_header(id) || self.graph.predecessors[id].iter().all(is_followed)
    }
}
