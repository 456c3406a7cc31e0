//! Strength reduction of multiplications: a counter's square, or its product with a constant, is
//! kept up to date by differences. Both are right however the counter wraps.
//!
//! ```text
//! s = i * i     =>   s = square
//! i = i + 1          square = square + odd
//!                    odd = odd + 2
//! ```

use std::collections::BTreeMap;

use crate::flow::analysis::{Counter, Graph, counters};
use crate::flow::{Builder, Flow, Op, Value};

/// Each keeps one or two more variables alive, and more would cost more than they save.
const MOST_PRODUCTS: usize = 4;

pub fn count_products(flow: &mut Flow) {
    let (counters, graph) = (counters(flow), Graph::new(flow));
    let mut products = BTreeMap::new();
    for id in graph.cycles_among(&graph.order).into_iter().flatten() {
        for statement in flow[id].statements.iter().filter(|it| it.op == Op::Multiply) {
            if let [left @ Value::Var(var), factor] = statement.inputs[..]
                && (factor == left || factor.constant().is_some())
                && let Some(&counter) = counters.get(&var)
            {
                products.insert((var, factor), counter);
            }
        }
    }
    for ((_, factor), counter) in products.into_iter().take(MOST_PRODUCTS) {
        reduce(flow, counter, factor);
    }
}

/// `factor` is a constant, or the counter itself.
fn reduce(flow: &mut Flow, Counter { var, step }: Counter, factor: Value) {
    let (product, difference) = (flow.temporary(), flow.temporary());
    let set = |out: &mut Builder, value: i64| match factor {
        Value::Const(factor) => out.set(product, value.wrapping_mul(factor.into())),
        Value::Var(_) => {
            out.set(product, value.wrapping_mul(value));
            out.set(difference, 2 * step * value + 1);
        }
    };
    flow.rewrite(|out, _, statement| {
        if statement.op == Op::Multiply && statement.inputs[..] == [var.into(), factor] {
            return out.copy(statement.outputs[0], product);
        }
        let (constant, is_step) = (statement.constant_for(var), statement.step_of(var).is_some());
        out.push(statement);
        match (constant, factor) {
            (Some(constant), _) => set(out, constant.into()),
            _ if !is_step => {}
            (None, Value::Const(factor)) => out.step(product, step * i64::from(factor)),
            (None, Value::Var(_)) => {
                out.add(Op::Add, &[product.into(), difference.into()], &[product]);
                out.step(difference, 2);
            }
        }
    });
    flow.prepend(|out| set(out, 0));
}
