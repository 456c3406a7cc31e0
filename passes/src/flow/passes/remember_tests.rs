//! Replaces a test that was made before, or two such in a row, by one flag that the earlier
//! branches clear. The tested values then die at their first test. It looks past no loop.
//!
//! ```text
//! if a == 0: ...              =>   f = 1
//! if b == 0: ...                   if a == 0: f = 0; ...
//! if a != 0 && b != 0: ...         if b == 0: f = 0; ...
//!                                  if f != 0: ...
//! ```

use crate::flow::analysis::{Dominators, Graph};
use crate::flow::{BlockId, Equality, Flow, Side, Statement, Value};

/// Each takes an analysis of the whole program.
const MOST_FLAGS: usize = 4;
/// How many blocks may lie between a test and its repetition.
const MOST_BLOCKS_BETWEEN: usize = 32;

pub fn remember_tests(flow: &mut Flow) {
    for _ in 0..MOST_FLAGS {
        let graph = Graph::new(flow);
        let search = Search { flow, dominators: Dominators::new(flow, &graph), graph: &graph };
        let Some(repetition) = graph.order.iter().find_map(|&id| search.repetition(id)) else {
            return;
        };
        repetition.replace_by_flag(flow);
    }
}

/// A branch that leads to `pass` just if none of the earlier tests failed.
struct Repetition {
    block: BlockId,
    pass: BlockId,
    fail: BlockId,
    /// Each earlier test with the target at which it fails, in the order in which they run.
    earlier: Vec<(BlockId, BlockId)>,
}

impl Repetition {
    fn replace_by_flag(self, flow: &mut Flow) {
        let (flag, origin) = (flow.temporary(), flow[self.block].exit_origin);
        let set = |value| Statement::copy(flag, Value::Const(value), origin);
        flow[self.earlier[0].0].statements.push(set(1));
        for (test, failure) in self.earlier {
            flow.split_edges(&[test], failure, failure, vec![set(0)]);
        }
        let test = Equality { var: flag, value: 0, equal: self.fail, unequal: self.pass };
        flow[self.block].exit = test.exit(flow.word.bits());
    }
}

struct Search<'a> {
    flow: &'a Flow,
    graph: &'a Graph,
    dominators: Dominators,
}

impl Search<'_> {
    fn repetition(&self, block: BlockId) -> Option<Repetition> {
        let has_one_way_in = |id: BlockId| self.graph.predecessors[id].len() == 1;
        let with_pass = |side: Side| {
            let mut earlier = vec![self.earlier_test(block, side)?];
            let mut pass = side.inside;
            if has_one_way_in(pass)
                && self.flow[pass].statements.is_empty()
                && let Some(next) =
                    self.flow[pass].exit.sides().find(|it| it.outside == side.outside)
                && let Some(second) =
                    self.earlier_test(block, next).filter(|it| it.0 != earlier[0].0)
            {
                earlier.push(second);
                earlier.sort_by_key(|test| self.graph.rank[test.0]);
                pass = next.inside;
            }
            Some(Repetition { block, pass, fail: side.outside, earlier })
        };
        // A raised flag should lead to code of its own, which can then be the body of `flag[- ]`.
        let repetitions = self.flow[block].exit.sides().filter_map(with_pass);
        repetitions.max_by_key(|it| (it.earlier.len(), has_one_way_in(it.pass)))
    }

    /// A dominator that makes the same test of the same value, and where it goes if that fails.
    fn earlier_test(&self, block: BlockId, side: Side) -> Option<(BlockId, BlockId)> {
        let var = side.value.var()?;
        let above = |&id: &BlockId| (id != BlockId::ENTRY).then(|| self.dominators.parent[id]);
        let same_test = |id: BlockId| {
            let mut sides = self.flow[id].exit.sides();
            let same = sides.find(|it| (it.value, it.range) == (side.value, side.range))?;
            (same.inside != same.outside).then_some((id, same.outside))
        };
        let dominators = std::iter::successors(above(&block), above);
        let (test, failure) = dominators.take(MOST_BLOCKS_BETWEEN).find_map(same_test)?;

        let (mut between, mut visited) = (vec![block], 0);
        while let Some(&id) = between.get(visited) {
            let is_assigned = self.flow[id].statements.iter().any(|it| it.outputs.contains(&var));
            if is_assigned || self.graph.is_header(id) || visited == MOST_BLOCKS_BETWEEN {
                return None;
            }
            for &source in &self.graph.predecessors[id] {
                if source != test && !between.contains(&source) {
                    between.push(source);
                }
            }
            visited += 1;
        }
        Some((test, failure))
    }
}
