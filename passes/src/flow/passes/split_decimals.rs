//! Writes a number of one or two decimal places by plain arithmetic, which later passes can then
//! see into. It leaves a larger number to the emitter's loop.
//!
//! ```text
//! write decimal n   =>   q, r = n divmod 10
//!                        if q != 0: write q + 48
//!                        write r + 48
//! ```

use std::collections::BTreeMap;

use crate::flow::analysis::{Graph, Liveness, Ranges};
use crate::flow::{Builder, Flow, Op, Range, Value};

/// Splits the writes of numbers that are never above `most`, which is 9 or 99.
pub fn split_decimals(flow: &mut Flow, most: u32) {
    if !flow.uses(&Op::WriteDecimal) {
        return;
    }
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    let ranges = Ranges::new(flow, &graph, &liveness);
    let mut largest = BTreeMap::new();
    for &id in &graph.order {
        let Some(mut scope) = ranges.scope(flow, id) else { continue };
        for (index, statement) in flow[id].statements.iter().enumerate() {
            if statement.op == Op::WriteDecimal {
                largest.insert((id, index), scope.range(statement.inputs[0]).bounds().1);
            }
            scope.execute(statement);
        }
    }
    flow.rewrite(|out, place, statement| match largest.get(&place).filter(|&&it| it <= most) {
        None => out.push(statement),
        Some(..=9) => write_digit(out, statement.inputs[0]),
        Some(_) => {
            let (tens, units) = (out.flow.temporary(), out.flow.temporary());
            out.add(Op::DivMod, &[statement.inputs[0], Value::Const(10)], &[tens, units]);
            let nonzero = Range::between(1, u32::MAX, out.flow.word.bits());
            out.if_within(tens, nonzero, |out| write_digit(out, tens.into()));
            write_digit(out, units.into());
        }
    });
}

fn write_digit(out: &mut Builder, digit: Value) {
    let character = out.flow.temporary();
    out.add(Op::Add, &[digit, Value::Const(b'0'.into())], &[character]);
    out.add(Op::Write, &[character.into()], &[]);
}
