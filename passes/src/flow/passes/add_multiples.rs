//! Fuses a multiplication by a constant with the addition that takes its result, so that one loop
//! does both. Only for wrapping digits and a factor of one digit, within one block.
//!
//! ```text
//! t = n * 10   =>   n = d + n * 10
//! n = t + d
//! ```

use crate::flow::analysis::{Graph, Liveness};
use crate::flow::digits::Digits;
use crate::flow::{Flow, Op, Statement, Value, Var};

/// How many statements back the multiplication may be.
const LOOK_BACK: usize = 8;

pub fn add_multiples(flow: &mut Flow, digits: Digits) {
    if !digits.wrap() || !flow.uses(&Op::Multiply) {
        return;
    }
    let graph = Graph::new(flow);
    let liveness = Liveness::new(flow, &graph);
    for &id in &graph.order {
        let live_after = liveness.after_each(&flow[id]);
        let mut kept: Vec<Statement> = Vec::new();
        for (mut sum, live) in std::mem::take(&mut flow[id].statements).into_iter().zip(live_after)
        {
            let orders = match (&sum.op, &sum.inputs[..]) {
                (Op::Add, &[Value::Var(a), Value::Var(b)]) => vec![(a, b, 1), (b, a, 1)],
                (Op::Subtract, &[Value::Var(a), Value::Var(b)]) => vec![(a, b, u32::MAX)],
                _ => Vec::new(),
            };
            for (addend, product, sign) in orders {
                let result = sum.outputs[0];
                let is_digit = flow[result].bits == digits.bits;
                if addend != product
                    && flow[product].bits == flow[result].bits
                    && (product == result || !live.contains(product))
                    && let Some((index, source, factor)) = multiplication(&kept, product)
                    && (is_digit || sign == 1 && factor <= digits.mask())
                {
                    kept.remove(index);
                    sum.op = Op::AddMultiple(factor.wrapping_mul(sign) & digits.mask());
                    sum.inputs = [addend.into(), source.into()].into();
                    break;
                }
            }
            kept.push(sum);
        }
        flow[id].statements = kept;
    }
}

/// The index, source and factor of the statement that made `product`, if it can move to the end.
fn multiplication(statements: &[Statement], product: Var) -> Option<(usize, Var, u32)> {
    let mut recent = (0..statements.len()).rev().take(LOOK_BACK);
    let index = recent.find(|&index| statements[index].outputs.contains(&product))?;
    let (Op::Multiply, &[Value::Var(source), Value::Const(factor)]) =
        (&statements[index].op, &statements[index].inputs[..])
    else {
        return None;
    };
    let is_in_the_way =
        |it: &Statement| it.outputs.contains(&source) || it.reads().any(|var| var == product);
    (!statements[index + 1..].iter().any(is_in_the_way)).then_some((index, source, factor))
}
