//! Makes one range test of two in a row, as in `c >= '0' && c <= '9'`. It merges only tests of the
//! same variable that share a target and leave one range.

use crate::flow::analysis::Graph;
use crate::flow::{Exit, Flow, Test};

pub fn merge_tests(flow: &mut Flow) {
    let graph = Graph::new(flow);
    for &id in graph.order.iter().rev() {
        let merged = flow[id].exit.sides().find_map(|first| {
            let is_only_a_test = flow[first.inside].statements.is_empty();
            (is_only_a_test && graph.predecessors[first.inside].len() == 1).then_some(())?;
            let second = flow[first.inside]
                .exit
                .sides()
                .find(|second| (second.value, second.outside) == (first.value, first.outside))?;
            let [both] = first.range.overlap(second.range)[..] else { return None };
            let test = Test::within(first.value, both);
            Some(Exit::branch(test, second.inside, first.outside, flow.word))
        });
        if let Some(exit) = merged {
            flow[id].exit = exit;
        }
    }
}
