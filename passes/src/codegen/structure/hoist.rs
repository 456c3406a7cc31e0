//! Runs a short arm before its branch, and lets the other arm undo it. The branch then has no
//! `else`, and so needs no flag.
//!
//! ```text
//! if x == 0: n = n + 1; f = 1   =>   n = n + 1; f = 1
//! else: f = 0                        if x != 0: n = n - 1; f = 0
//! ```

use crate::codegen::choices::{Chooser, Topic};
use crate::flow::analysis::{Graph, Liveness};
use crate::flow::digits::Digits;
use crate::flow::{Exit, Flow, Op, Statement, Value};

/// Each may have to be undone, and more than this cost more than a flag.
const MOST_HOISTED: usize = 3;

pub fn hoist_arms(flow: &mut Flow, digits: Digits, chooser: &mut Chooser) {
    let graph = Graph::new(flow);
    let mut liveness = None;
    for &id in &graph.order {
        let Exit::Branch { test, yes, no } = flow[id].exit else { continue };
        // Only the way for zero can do without code.
        let unequal = flow[id].exit.as_equality().map(|it| it.unequal);
        for (detail, (arm, other)) in (0..).zip([(yes, no), (no, yes)]) {
            let (statements, Exit::Goto(join)) = (&flow[arm].statements, &flow[arm].exit) else {
                continue;
            };
            let is_cheap = |it: &Statement| {
                matches!(it.op, Op::Copy | Op::Add)
                    && !test.inputs().contains(&it.outputs[0].into())
            };
            if Some(arm) == unequal
                || graph.predecessors[arm].len() != 1
                || !(1..=MOST_HOISTED).contains(&statements.len())
                || !statements.iter().all(is_cheap)
            {
                continue;
            }
            let liveness = liveness.get_or_insert_with(|| Liveness::new(flow, &graph));
            let needed = statements.iter().filter(|it| liveness.is_live(it.outputs[0], other));
            let undoing: Option<Vec<_>> = needed.map(|it| undo(it, flow, digits)).collect();
            if let Some(undoing) =
                undoing.filter(|_| chooser.decide(Topic::Hoist, id, detail, false))
            {
                let (join, statements) = (*join, statements.clone());
                if !undoing.is_empty() {
                    flow.split_edges(&[id], other, other, undoing);
                }
                flow[id].statements.extend(statements);
                flow[id].exit.retarget(|target| if target == arm { join } else { target });
                break;
            }
        }
    }
}

/// Only a step of one wrapping digit is free to undo.
fn undo(statement: &Statement, flow: &Flow, digits: Digits) -> Option<Statement> {
    let var = statement.outputs[0];
    let step = statement.step_of(var).filter(|_| digits.wrap() && flow[var].bits == digits.bits)?;
    let back = Value::Const(flow.word.wrap(step.wrapping_neg()));
    Some(Statement::new(Op::Add, &[var.into(), back], &[var], statement.origin))
}
