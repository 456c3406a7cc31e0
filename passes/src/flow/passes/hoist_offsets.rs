//! Adds a constant to the result of a division at once, if nothing else uses it. The emitter only
//! notes such a constant, and can then build several of them with one loop.
//!
//! ```text
//! q, r = x divmod 10   =>   q, r = x divmod 10
//! write q                   d = r + 48
//! d = r + 48                write q
//! ```

use fxhash::FxHashMap;

use crate::flow::analysis::{Graph, Liveness};
use crate::flow::{BlockId, Flow, Op, Value, Var};

/// Only for variables of one digit, where an addition costs nothing until it is needed.
pub fn hoist_offsets(flow: &mut Flow, digit_bits: u32) {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let mut reads: FxHashMap<Var, usize> = FxHashMap::default();
    let mut writes: FxHashMap<Var, Vec<BlockId>> = FxHashMap::default();
    for &id in &graph.order {
        let block = &flow[id];
        let tested = block.exit.inputs().into_iter().filter_map(Value::var);
        block
            .statements
            .iter()
            .flat_map(|it| it.reads())
            .chain(tested)
            .for_each(|var| *reads.entry(var).or_default() += 1);
        block
            .statements
            .iter()
            .flat_map(|it| &it.outputs)
            .for_each(|&var| writes.entry(var).or_default().push(id));
    }
    let only_write = |var: Var| {
        writes
            .get(&var)
            .filter(|it| it.len() == 1 && !liveness.is_live(var, BlockId::ENTRY))
            .map(|it| it[0])
    };
    for &id in &graph.order {
        for index in (0..flow[id].statements.len()).rev() {
            let statement = &flow[id].statements[index];
            let (Op::Add, &[Value::Var(operand), Value::Const(_)], &[sum]) =
                (&statement.op, &statement.inputs[..], &statement.outputs[..])
            else {
                continue;
            };
            let Some(home) =
                only_write(operand).filter(|_| reads[&operand] == 1 && only_write(sum).is_some())
            else {
                continue;
            };
            let Some(made_at) = flow[home]
                .statements
                .iter()
                .position(|it| it.op == Op::DivMod && it.outputs.contains(&operand))
            else {
                continue;
            };
            let is_unused_there = !liveness.is_live(sum, home) && (home != id || made_at < index);
            if is_unused_there && flow[operand].bits.max(flow[sum].bits) == digit_bits {
                let statement = flow[id].statements.remove(index);
                flow[home].statements.insert(made_at + 1, statement);
            }
        }
    }
}
