//! Turns `x / 100` into `x / 10 / 10` where the program also has `x / 10`, as decimal output does.
//! It leaves it to the reuse of values to drop the divisions that are then made twice.

use fxhash::FxHashMap;

use crate::brainfuck::dialect::Width;
use crate::flow::analysis::{Graph, Liveness};
use crate::flow::{Flow, Statement, Value, Var};

pub fn chain_divisions(flow: &mut Flow) {
    let mut divisors: FxHashMap<Var, Vec<u32>> = FxHashMap::default();
    for (dividend, divisor) in
        flow.statements().filter_map(|it| division_by_constant(it, flow.word))
    {
        divisors.entry(dividend).or_default().push(divisor);
    }
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    for &id in &graph.order {
        let live_after = liveness.after_each(&flow[id]);
        for (statement, live) in
            std::mem::take(&mut flow[id].statements).into_iter().zip(live_after)
        {
            let chain =
                division_by_constant(&statement, flow.word).and_then(|(dividend, divisor)| {
                    let factors = divisors[&dividend]
                        .iter()
                        .filter(|&&it| it > 1 && it < divisor && divisor % it == 0);
                    Some((dividend, divisor, *factors.min()?))
                        .filter(|_| !live.contains(statement.outputs[1]))
                });
            let Some((mut dividend, mut divisor, factor)) = chain else {
                flow[id].statements.push(statement);
                continue;
            };
            while divisor > factor && divisor % factor == 0 {
                let outputs = [flow.temporary(), flow.temporary()];
                let inputs = [dividend.into(), Value::Const(factor)];
                flow[id].statements.push(Statement::new(
                    statement.op.clone(),
                    &inputs,
                    &outputs,
                    statement.origin,
                ));
                (dividend, divisor) = (outputs[0], divisor / factor);
            }
            let inputs = [dividend.into(), Value::Const(divisor)].into();
            flow[id].statements.push(Statement { inputs, ..statement });
        }
    }
}

/// The dividend, and a divisor that is positive with or without a sign.
fn division_by_constant(statement: &Statement, word: Width) -> Option<(Var, u32)> {
    statement.op.is_division().then_some(())?;

    statement.inputs[0].var().zip(statement.inputs[1].constant().filter(|&it| it < word.sign_bit()))
}
