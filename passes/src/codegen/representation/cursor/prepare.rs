//! Makes room in a program for the moves of the head.

use super::indices::Indices;
use crate::flow::analysis::{Cursors, Graph, Integers, Interval, Node, Zones};
use crate::flow::{Block, BlockId, Exit, Flow, Op, Test, Value};

/// Each such branch has a way back to the start of memory, which is longer than many an access.
const MOST_BRANCHES: usize = 3;

pub fn is_stack_only(flow: &Flow) -> bool {
    flow.uses(&Op::Push) && !flow.uses(&Op::Load) && !flow.uses(&Op::Store)
}

/// Keeps the stack of a program of naturals in its memory, if that is unused. A count of the
/// entries is then a position like any other.
pub fn stack_as_memory(flow: &Flow) -> Flow {
    let mut flow = flow.clone();
    if !is_stack_only(&flow) {
        return flow;
    }
    let depth = flow.temporary();
    flow.rewrite(|out, _, statement| match statement.op {
        Op::Push => {
            out.add(Op::Store, &[depth.into(), statement.inputs[0]], &[]);
            out.step(depth, 1);
        }
        Op::Pop => {
            out.add(Op::Subtract, &[depth.into(), Value::Const(1)], &[depth]);
            out.add(Op::Load, &[depth.into()], &statement.outputs);
        }
        _ => out.push(statement),
    });
    flow
}

/// Puts an empty block on each edge into a join, for what that edge alone must do.
pub fn isolate_joins(flow: &mut Flow) {
    let graph = Graph::new(flow);
    for &id in &graph.order {
        let Block { mut exit, exit_origin, .. } = flow[id].clone();
        exit.retarget(|target| match graph.predecessors[target].len() {
            2.. if target != BlockId::HALT => flow.add_block(Block::jump(target, exit_origin)),
            _ => target,
        });
        flow[id].exit = exit;
    }
}

/// Branches before a step of an index that may wrap round the word, since the head can follow the
/// step only where it does not.
///
/// ```text
/// i = i + 1    ->    if i == 255 { i = i + 1 } else { i = i + 1 }
/// ```
pub fn branch_on_wrapping(flow: &mut Flow, integers: Integers, largest: &[u32]) -> Option<()> {
    for _ in 0..MOST_BRANCHES {
        let Some((id, index, test)) = first_wrapping_step(flow, integers, largest)? else { break };
        let Block { statements, exit, exit_origin } = flow[id].clone();
        if index + 1 == statements.len() && matches!(exit, Exit::Branch { .. }) {
            // Each arm gets the test that follows, since that often ends the loop where it wraps.
            let arm = Block { statements: flow[id].statements.split_off(index), exit, exit_origin };
            let [yes, no] = [arm.clone(), arm].map(|arm| flow.add_block(arm));
            flow[id].exit = Exit::branch(test, yes, no, flow.word);
            continue;
        }
        flow.rewrite(|out, at, step| match at == (id, index) {
            true => out.choose(test, [step.clone(), step]),
            false => out.push(step),
        });
    }
    Some(())
}

/// Where it is, and the test for whether it wraps.
fn first_wrapping_step(
    flow: &Flow,
    integers: Integers,
    largest: &[u32],
) -> Option<Option<(BlockId, usize, Test)>> {
    let Some(word) = integers.word() else { return Some(None) };
    let zones = Zones::analyse(flow, integers, Cursors::default(), largest.to_vec())?;
    let (indices, all) = (Indices::new(&zones), integers.all());
    let mut found = None;
    for &id in &zones.graph.order {
        let mut index = 0;
        zones.walk(id, |statement, zone| {
            if let Some(term) = integers.affine(statement)
                && let Node::Var(from) = term.node
                && indices.addresses.contains(statement.outputs[0])
                && integers.correction(zone.interval(term)).is_none()
            {
                let wrapping = match term.offset {
                    1.. => Interval { least: all.most - term.offset + 1, ..all },
                    _ => Interval { most: all.least - term.offset - 1, ..all },
                };
                found = found.or(Some((
                    id,
                    index,
                    Test::within(from.into(), wrapping.range(word.bits())),
                )));
            }
            index += 1;
        });
    }
    Some(found)
}
