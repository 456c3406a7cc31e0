//! Numbers the cases of a selector 0, 1, 2 and so on, if only switches read it. Instruction numbers
//! take longer to build and to test, and may need more cells.
//!
//! ```text
//! r = 17 ... r = 300         =>    r = 0 ... r = 1
//! switch r 17: a, 300: b           switch r 0: a, 1: b
//! ```

use std::collections::{BTreeMap, BTreeSet};

use crate::flow::analysis::selectors::selectors;
use crate::flow::{Exit, Flow, Statement, Value, Var};

pub fn renumber_selectors(flow: &mut Flow) {
    let mut cases: BTreeMap<_, _> =
        selectors(flow).into_iter().map(|it| (it, BTreeSet::new())).collect();
    flow.statements().flat_map(Statement::reads).for_each(|var| _ = cases.remove(&var));
    for block in &flow.blocks {
        match &block.exit {
            Exit::Switch { on: Value::Var(var), cases: own, default: None } => {
                cases.entry(*var).and_modify(|all| all.extend(own.iter().map(|case| case.0)));
            }
            exit => {
                exit.inputs().iter().filter_map(|it| it.var()).for_each(|it| _ = cases.remove(&it))
            }
        }
    }
    // The order is kept, so the 0 that a variable starts with stays 0.
    let numbers: BTreeMap<Var, BTreeMap<u32, u32>> = cases
        .into_iter()
        .map(|(var, values)| (var, values.into_iter().zip(0..).collect()))
        .collect();
    for block in &mut flow.blocks {
        for statement in &mut block.statements {
            if let Some(numbers) = statement.outputs.first().and_then(|var| numbers.get(var))
                && let Value::Const(value) = &mut statement.inputs[0]
            {
                *value = numbers.get(value).copied().unwrap_or(0);
            }
        }
        if let Exit::Switch { on: Value::Var(var), cases, .. } = &mut block.exit
            && let Some(numbers) = numbers.get(var)
        {
            cases.iter_mut().for_each(|case| case.0 = numbers[&case.0]);
        }
    }
}
