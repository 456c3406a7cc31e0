//! Brings the top of a 32-bit memory within reach, for a program that counts addresses down from
//! there, as the stack of plain micro assembly does: 0, -1, 1, -2, … become 0, 1, 2, 3, ….
//!
//! Any one-to-one map of addresses is sound, so the sign of such use can be a guess: a pointer
//! that is negative when first used, on the first way that leads there.

use fxhash::FxHashMap;

use crate::brainfuck::dialect::Width;
use crate::flow::analysis::{Graph, Liveness, PerBlock};
use crate::flow::{Flow, Op, Statement, Value, Var};

pub fn fold_addresses(flow: &mut Flow) {
    if flow.word != Width::W32 || !uses_top_of_memory(flow) {
        return;
    }
    for id in flow.block_ids() {
        for mut statement in std::mem::take(&mut flow[id].statements) {
            if matches!(statement.op, Op::Load | Op::Store) {
                let (address, origin) = (statement.inputs[0], statement.origin);
                let mut compute = |op, inputs: [Value; 2]| {
                    let result = flow.temporary();
                    flow[id].statements.push(Statement::new(op, &inputs, &[result], origin));
                    Value::Var(result)
                };
                let sign = compute(Op::ShiftRight, [address, Value::Const(31)]);
                let ones = compute(Op::Subtract, [Value::Const(0), sign]);
                let doubled = compute(Op::Multiply, [address, Value::Const(2)]);
                statement.inputs[0] = compute(Op::Xor, [doubled, ones]);
            }
            flow[id].statements.push(statement);
        }
    }
}

fn uses_top_of_memory(flow: &Flow) -> bool {
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    // Input and all else that is not known counts as 0.
    let mut at_exit: PerBlock<FxHashMap<Var, u32>> = PerBlock::new(flow, FxHashMap::default());
    for &id in &graph.order {
        let mut values =
            graph.predecessors[id].first().map(|&first| at_exit[first].clone()).unwrap_or_default();
        values.retain(|&var, _| liveness.is_live(var, id));
        for statement in &flow[id].statements {
            let input = |index: usize| match statement.inputs.get(index) {
                Some(Value::Const(constant)) => *constant,
                input => input.and_then(|input| values.get(&input.var()?)).copied().unwrap_or(0),
            };
            let results = match &statement.op {
                Op::Load | Op::Store if input(0) >= flow.word.sign_bit() => return true,
                Op::Copy => [input(0), 0],
                op => op.calculate(input(0), input(1), flow.word).unwrap_or_default(),
            };
            values.extend(statement.outputs.iter().copied().zip(results));
        }
        at_exit[id] = values;
    }
    false
}
