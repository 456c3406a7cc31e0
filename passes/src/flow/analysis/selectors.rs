//! Finds selectors: variables that are given only constants, and that a switch tests. The return
//! site of a call that does not recurse is one.

use std::collections::BTreeSet;

use crate::flow::{Block, Exit, Flow, Op, Statement, Var};

pub fn selectors(flow: &Flow) -> BTreeSet<Var> {
    let mut selectors: BTreeSet<_> = flow.blocks.iter().filter_map(switched_on).collect();
    for statement in flow.statements().filter(|it| assigned_constant(it).is_none()) {
        statement.outputs.iter().for_each(|var| _ = selectors.remove(var));
    }
    selectors
}

pub fn switched_on(block: &Block) -> Option<Var> {
    if let Exit::Switch { on, .. } = block.exit { on.var() } else { None }
}

pub fn assigned_constant(statement: &Statement) -> Option<u32> {
    (statement.op == Op::Copy).then(|| statement.inputs[0].constant())?
}
