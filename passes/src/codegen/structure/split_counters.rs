//! Gives a test a counter of its own, where the one that it tests is also used otherwise. Each
//! copy then keeps the bias that suits it, and no constant is added and taken off in every round.
//!
//! ```text
//! i = i + 1; write i    =>   i = i + 1; j = j + 1; write i
//! if i == 100 halt           if j == 100 halt
//! ```

use crate::codegen::choices::{Chooser, Topic};
use crate::flow::analysis::counters;
use crate::flow::digits::Digits;
use crate::flow::{Flow, Statement, Var};

/// Each counter takes a look at the whole program.
const MOST_COUNTERS: usize = 16;

pub fn split_counters(flow: &mut Flow, digits: Digits, chooser: &mut Chooser) {
    let counters = counters(flow).into_keys();
    let small: Vec<_> =
        counters.filter(|&var| flow[var].bits == digits.bits && !flow[var].is_resident).collect();
    for var in small.into_iter().take(MOST_COUNTERS) {
        let tests: Vec<_> =
            flow.block_ids().filter(|&id| flow[id].exit.inputs().contains(&var.into())).collect();
        let is_other_use =
            |it: &Statement| it.step_of(var).is_none() && it.reads().any(|read| read == var);
        if tests.len() < 2 && !flow.statements().any(is_other_use) {
            continue;
        }
        for id in tests {
            if flow[id].exit.as_equality().is_some()
                && chooser.decide(Topic::SplitCounter, id, 0, false)
            {
                let twin = duplicate(flow, var);
                *flow[id].exit.inputs_mut()[0] = twin.into();
            }
        }
    }
}

fn duplicate(flow: &mut Flow, var: Var) -> Var {
    let twin = flow.add_variable(flow[var].bits, flow[var].name.clone());
    let with_twin = |statement: Statement| {
        let mut copy = statement.outputs.contains(&var).then(|| statement.clone());
        if let Some(copy) = &mut copy {
            copy.outputs[0] = twin;
            copy.inputs
                .iter_mut()
                .filter(|it| it.var() == Some(var))
                .for_each(|it| *it = twin.into());
        }
        [statement].into_iter().chain(copy)
    };
    for block in &mut flow.blocks {
        block.statements = block.statements.drain(..).flat_map(with_twin).collect();
    }
    twin
}
