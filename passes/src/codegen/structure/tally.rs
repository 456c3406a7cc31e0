//! Lets a loop count down a variable itself in place of a copy of it, and rebuild it by tallying
//! the steps. The copy, which is two loops in brainfuck, becomes one move after the loop.
//!
//! ```text
//! c = n                          =>   c = n; n = 0
//! while c != 0: ...; c = c - 1        while c != 0: ...; c = c - 1; n = n + 1
//! ```

use crate::codegen::choices::{Chooser, Topic};
use crate::flow::analysis::{Graph, Liveness};
use crate::flow::digits::Digits;
use crate::flow::{BlockId, Equality, Flow, Op, Statement, Value, Var};

pub fn tally_copies(flow: &mut Flow, digits: Digits, chooser: &mut Chooser) {
    let graph = Graph::new(flow);
    let mut liveness = None;
    for &header in graph.order.iter().filter(|&&id| digits.wrap() && graph.is_header(id)) {
        let preheader = graph.predecessors[header][0];
        let Some(body) = graph.small_loop(flow, header) else { continue };
        let Some(test) = only_exit(flow, &body) else { continue };
        let Some((original, offset)) = copied_from(flow, preheader, test.var) else { continue };
        let is_original = |value: &Value| *value == original.into();
        let suits = |it: &Statement| {
            let keeps_count = it.step_of(test.var).is_some() || !it.outputs.contains(&test.var);
            keeps_count && !it.inputs.iter().any(is_original) && !it.outputs.contains(&original)
        };
        let block_suits = |&id: &BlockId| {
            flow[id].statements.iter().all(suits) && !flow[id].exit.inputs().iter().any(is_original)
        };
        if [original, test.var].iter().all(|&var| flow[var].bits == digits.bits)
            && body.iter().all(block_suits)
            && liveness
                .get_or_insert_with(|| Liveness::new(flow, &graph))
                .is_live(original, test.equal)
            && chooser.decide(Topic::Tally, header, 0, true)
        {
            // All along, the original's old value is its new one plus the steps that are left.
            let start = Value::Const(test.value.wrapping_sub(offset) & digits.mask());
            let origin = flow[preheader].exit_origin;
            flow[preheader].statements.push(Statement::copy(original, start, origin));
            body.iter().for_each(|&id| tally_steps(flow, id, test.var, original));
        }
    }
}

/// The loop's test, if the only way out is that a variable has some value.
fn only_exit(flow: &Flow, body: &[BlockId]) -> Option<Equality> {
    let leaves = |id: &&BlockId| flow[**id].exit.targets().iter().any(|it| !body.contains(it));
    let mut testers = body.iter().filter(leaves);
    let tester = testers.next().filter(|_| testers.next().is_none())?;
    flow[*tester].exit.as_equality().filter(|test| body.contains(&test.unequal))
}

/// The variable, and the constant added to it, that `copy` equals at the end of the block.
fn copied_from(flow: &Flow, block: BlockId, copy: Var) -> Option<(Var, u32)> {
    let statements = &flow[block].statements;
    let index = statements.iter().rposition(|it| it.outputs.contains(&copy))?;
    let (original, offset) = match (&statements[index].op, &statements[index].inputs[..]) {
        (Op::Copy, &[Value::Var(original)]) => (original, 0),
        (Op::Add, &[Value::Var(original), Value::Const(offset)]) => (original, offset),
        _ => return None,
    };
    let is_kept = statements[index..].iter().all(|it| !it.outputs.contains(&original));
    is_kept.then_some((original, offset))
}

fn tally_steps(flow: &mut Flow, block: BlockId, counter: Var, tally: Var) {
    for statement in std::mem::take(&mut flow[block].statements) {
        let opposite = statement.step_of(counter).map(|by| flow.word.wrap(by.wrapping_neg()));
        let step = |by| {
            Statement::new(Op::Add, &[tally.into(), Value::Const(by)], &[tally], statement.origin)
        };
        let step = opposite.map(step);
        flow[block].statements.extend([statement].into_iter().chain(step));
    }
}
