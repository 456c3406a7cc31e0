//! Removes statements whose results nothing needs, and memory or a stack that nothing reads.
//! It leaves loops, even empty ones: one that never ends is part of the program's behaviour.

use std::collections::BTreeSet;

use crate::flow::analysis::{Graph, Liveness};
use crate::flow::{Flow, Op, Statement, Value};

/// Goes on until none is left, since dropping a store or a push can leave its operands unread.
pub fn without_dead_code(flow: &Flow) -> Flow {
    let mut live = flow.clone();
    loop {
        let statements = live.statements().count();
        remove_dead_code(&mut live);
        if live.statements().count() == statements {
            return live;
        }
    }
}

pub fn remove_dead_code(flow: &mut Flow) {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let mut stack_is_read = false;
    for &id in &graph.order {
        let mut live = liveness.before_exit(&flow[id]);
        // Addresses that a later store of the block writes before anything can read them.
        let mut overwritten = BTreeSet::new();
        let statements = &mut flow[id].statements;
        statements.reverse();
        statements.retain(|statement| {
            if !live.needs(statement) || copies_itself(statement) {
                return false;
            }
            for &output in &statement.outputs {
                overwritten.remove(&Value::Var(output));
            }
            match statement.op {
                Op::Store if !overwritten.insert(statement.inputs[0]) => return false,
                Op::Load => overwritten.clear(),
                Op::Pop => stack_is_read |= live.contains(statement.outputs[0]),
                _ => {}
            }
            live.step_back(statement);
            true
        });
        statements.reverse();
    }
    let memory_is_read = flow.uses(&Op::Load);
    for block in &mut flow.blocks {
        block.statements.retain(|statement| match statement.op {
            Op::Store => memory_is_read,
            Op::Push | Op::Pop => stack_is_read,
            _ => true,
        });
    }
}

fn copies_itself(statement: &Statement) -> bool {
    statement.op == Op::Copy && statement.inputs[0] == Value::Var(statement.outputs[0])
}
