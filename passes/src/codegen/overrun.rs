//! Finds where memory or the stack may go round a circular tape, and so overwrite the variables.
//!
//! An address is judged by its range. The depth of the stack has no range, so the program is run
//! on a few short inputs. A stack that only grows with the length of the input is not reported.

use super::{Overrun, Storage};
use crate::flow::analysis::{Graph, Liveness, Ranges};
use crate::flow::evaluate::Machine;
use crate::flow::passes::{FOLD_ADDRESSES, Target};
use crate::flow::{Flow, Op};

/// Inputs that make a count small, large as a number, and large as bytes.
const TRIAL_INPUTS: [&[u8]; 3] = [b"", b"99999\n", &[254; 4]];
/// Enough to fill 65,536 cells at sixty steps to a push.
const TRIAL_STEPS: usize = 4_000_000;

/// `capacity` is how many addresses, or entries of the stack, fit. The flow is not yet narrowed.
pub fn find_overrun(mut flow: Flow, target: Target, capacity: u32) -> Option<Overrun> {
    FOLD_ADDRESSES.run(&mut flow, target);
    far_address(&flow, capacity).or_else(|| deep_stack(&flow, capacity))
}

/// Prefers an access that is sure to be too far to one that only may be.
fn far_address(flow: &Flow, capacity: u32) -> Option<Overrun> {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let ranges = Ranges::new(flow, &graph, &liveness);
    let mut found = Vec::new();
    for &id in &graph.order {
        let Some(mut scope) = ranges.scope(flow, id) else { continue };
        for statement in &flow[id].statements {
            if matches!(statement.op, Op::Load | Op::Store) {
                let (least, most) = scope.range(statement.inputs[0]).bounds();
                found.extend((most >= capacity).then_some((least < capacity, statement.origin)));
            }
            scope.execute(statement);
        }
    }
    let (_, origin) = found.into_iter().min_by_key(|&(may_fit, _)| may_fit)?;
    Some(Overrun { storage: Storage::Memory, origin, capacity })
}

fn deep_stack(flow: &Flow, capacity: u32) -> Option<Overrun> {
    (flow.uses(&Op::Push) || flow.uses(&Op::PushReturn)).then_some(())?;
    TRIAL_INPUTS.into_iter().find_map(|input| {
        let mut machine = Machine::new(flow, Some(input));
        for _ in 0..TRIAL_STEPS {
            let statement = flow[machine.block].statements.get(machine.statement);
            machine.step().ok()?;
            if machine.stack.len().max(machine.returns.len()) > capacity as usize {
                return Some(Overrun {
                    storage: Storage::Stack,
                    origin: statement?.origin,
                    capacity,
                });
            }
        }
        None
    })
}
