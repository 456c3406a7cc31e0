//! Moves the write of a variable up, ahead of the tests and calculations that also read it. Writing
//! keeps a cell as it is, so the last of those can use it up.
//!
//! ```text
//! if c == 10: n = n + 1   =>   write c
//! write c                      if c == 10: n = n + 1
//! ```

use crate::flow::analysis::{Dominators, Graph, Point};
use crate::flow::{BlockId, Flow, Op, Statement, Var};

pub fn hoist_writes(flow: &mut Flow) {
    let graph = Graph::new(flow);
    let dominators = Dominators::new(flow, &graph);
    for &block in &graph.order {
        let mut index = 0;
        while index < flow[block].statements.len() {
            let mover = Mover { flow, graph: &graph, dominators: &dominators };
            let target = mover.before_other_reads(Point { block, index });
            if let Some(target) = target {
                let write = flow[block].statements.remove(index);
                flow[target.block].statements.insert(target.index, write);
            }
            index += usize::from(target.is_none_or(|it| it.block == block));
        }
    }
}

struct Mover<'a> {
    flow: &'a Flow,
    graph: &'a Graph,
    dominators: &'a Dominators,
}

impl Mover<'_> {
    /// Where the statement can go, if it is a write and can pass another read of its variable.
    fn before_other_reads(&self, Point { mut block, mut index }: Point) -> Option<Point> {
        let write = Some(&self.flow[block].statements[index]).filter(|it| it.op == Op::Write)?;
        let (var, mut best) = (write.inputs[0].var()?, None);
        loop {
            for (index, other) in self.flow[block].statements[..index].iter().enumerate().rev() {
                if !can_pass(other, var) {
                    return best;
                }
                best = other.reads().any(|it| it == var).then_some(Point { block, index }).or(best);
            }
            let Some(arms) = self.arms_before(block) else { return best };
            let statements = || arms.iter().flat_map(|&id| &self.flow[id].statements);
            if !statements().all(|it| can_pass(it, var)) {
                return best;
            }
            block = self.dominators.parent[block];
            index = self.flow[block].statements.len();
            let tested = arms.iter().chain([&block]).flat_map(|&id| self.flow[id].exit.inputs());
            if statements()
                .flat_map(|it| it.inputs.clone())
                .chain(tested)
                .any(|it| it == var.into())
            {
                best = Some(Point { block, index });
            }
        }
    }

    /// The blocks between a join and its dominator, if every way from that comes to the join, and
    /// none has a loop, which might never end.
    fn arms_before(&self, join: BlockId) -> Option<Vec<BlockId>> {
        let fork = Some(self.dominators.parent[join]).filter(|&it| it != join)?;
        let (mut arms, mut pending) = (Vec::new(), vec![fork]);
        while let Some(id) = pending.pop() {
            for &next in &self.graph.successors[id] {
                (next != BlockId::HALT && !self.graph.is_header(next)).then_some(())?;
                if next != join && !arms.contains(&next) {
                    arms.push(next);
                    pending.push(next);
                }
            }
        }
        Some(arms)
    }
}

fn can_pass(statement: &Statement, written: Var) -> bool {
    let is_silent = matches!(statement.op, Op::Load | Op::Store | Op::Push | Op::Pop);
    (is_silent || statement.op.is_arithmetic()) && !statement.outputs.contains(&written)
}
