//! Copy coalescing: the two variables of a copy become one, if neither is assigned while the other
//! is alive. A loop that reads before it starts and again at its end then tests one variable.
//!
//! ```text
//! t = read; if t == 0 halt; c = t        c = read; if c == 0 halt
//! loop: …                           =>   loop: …
//! u = read; if u == 0 halt; c = u        c = read; if c == 0 halt
//! ```

use std::collections::BTreeSet;

use crate::flow::analysis::{Graph, Liveness};
use crate::flow::{Flow, Op, Statement, Value, Var};

pub fn coalesce_copies(flow: &mut Flow) {
    let mut conflicts = conflicts(flow);
    let mut names: Vec<_> = (0..flow.variables.len() as u32).map(Var).collect();
    for pair in flow.statements().filter_map(copied) {
        let [kept, dropped] = pair.map(|var| names[var.index()]);
        if kept != dropped && conflicts[dropped.index()].iter().all(|it| names[it.index()] != kept)
        {
            let inherited = std::mem::take(&mut conflicts[dropped.index()]);
            conflicts[kept.index()].extend(inherited);
            names.iter_mut().filter(|name| **name == dropped).for_each(|name| *name = kept);
        }
    }
    for block in &mut flow.blocks {
        block.variables_mut().for_each(|var| *var = names[var.index()]);
        block.statements.retain(|it| copied(it).is_none_or(|[to, from]| to != from));
    }
}

/// The destination and the source.
fn copied(statement: &Statement) -> Option<[Var; 2]> {
    match (&statement.op, &statement.inputs[..]) {
        (Op::Copy, &[Value::Var(from)]) => Some([statement.outputs[0], from]),
        _ => None,
    }
}

/// For each variable, those that it cannot be one with.
fn conflicts(flow: &Flow) -> Vec<BTreeSet<Var>> {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let mut conflicts = vec![BTreeSet::new(); flow.variables.len()];
    for block in &flow.blocks {
        for (statement, mut live) in block.statements.iter().zip(liveness.after_each(block)) {
            copied(statement).inspect(|&[_, from]| live.remove(from));
            live.extend(statement.outputs.iter().copied());
            for &output in &statement.outputs {
                for other in live.iter().filter(|&other| other != output) {
                    conflicts[output.index()].insert(other);
                    conflicts[other.index()].insert(output);
                }
            }
        }
    }
    conflicts
}
