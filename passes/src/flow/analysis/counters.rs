//! Finds counters, the simplest induction variables: each is only ever set to a constant, or
//! stepped by one in one direction.

use std::collections::{BTreeMap, BTreeSet};

use super::{Graph, Liveness, Ranges};
use crate::flow::{Flow, Var};

#[derive(Clone, Copy, Debug)]
pub struct Counter {
    pub var: Var,
    /// 1 or -1.
    pub step: i64,
}

pub fn counters(flow: &Flow) -> BTreeMap<Var, Counter> {
    let (mut counters, mut others) = (BTreeMap::new(), BTreeSet::new());
    for statement in flow.statements() {
        for &var in statement.outputs.iter().filter(|&&it| statement.constant_for(it).is_none()) {
            let step = statement.step_of(var).map_or(0, |by| flow.word.signed(by).into());
            if i64::abs(step) != 1
                || counters.entry(var).or_insert(Counter { var, step }).step != step
            {
                others.insert(var);
            }
        }
    }
    counters.retain(|var, _| !others.contains(var));
    counters
}

impl Counter {
    /// Whether some step may pass an end of the unsigned word.
    pub fn may_wrap(self, flow: &Flow) -> bool {
        let graph = Graph::new(flow);
        let liveness = Liveness::new(flow, &graph);
        let ranges = Ranges::new(flow, &graph, &liveness);
        let last = if self.step > 0 { flow.word.mask() } else { 0 };
        graph.order.iter().any(|&id| {
            let Some(mut scope) = ranges.scope(flow, id) else { return false };
            flow[id].statements.iter().any(|statement| {
                let is_at_end = scope.range(self.var.into()).contains(last);
                scope.execute(statement);
                is_at_end && statement.step_of(self.var).is_some()
            })
        })
    }
}
