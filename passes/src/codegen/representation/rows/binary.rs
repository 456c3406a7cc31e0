//! Picks the large naturals that can be binary: those that are halved or tested for being odd, and
//! are never printed. Halving is then a shift, where a decimal number needs a long division.
//!
//! A number and all that it meets have one radix, since no idiom converts between the two.

use crate::flow::analysis::VarSet;
use crate::flow::rows::MOST_FACTOR;
use crate::flow::{Flow, Op, Statement, Value, Var};

pub fn binaries(flow: &Flow, numbers: &VarSet, tallies: &VarSet) -> VarSet {
    let (mut halved, mut decimal, mut links) = (VarSet::default(), VarSet::default(), Vec::new());
    let mut meet = |vars: Vec<Var>, has_idiom: bool| {
        let among: Vec<_> = vars.iter().copied().filter(|&var| numbers.contains(var)).collect();
        links.extend(among.windows(2).flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])]));
        if !has_idiom || vars.iter().any(|&var| tallies.contains(var)) {
            decimal.extend(among);
        }
    };
    for block in &flow.blocks {
        for statement in &block.statements {
            let vars = statement.reads().chain(statement.outputs.iter().copied());
            meet(vars.collect(), has_binary_idiom(statement));
            if takes_low_bit(statement) {
                halved.extend(statement.reads().filter(|&var| numbers.contains(var)));
            }
        }
        meet(block.exit.inputs().into_iter().filter_map(Value::var).collect(), true);
    }
    halved.spread(&links);
    decimal.spread(&links);
    halved.iter().filter(|&var| !decimal.contains(var)).collect()
}

fn takes_low_bit(statement: &Statement) -> bool {
    matches!(
        (&statement.op, &statement.inputs[..]),
        (Op::DivMod, [_, Value::Const(2)]) | (Op::And, [_, Value::Const(1)])
    )
}

fn has_binary_idiom(statement: &Statement) -> bool {
    match statement.op {
        Op::Copy | Op::Add | Op::Write => true,
        Op::Multiply => {
            statement.inputs.iter().any(|it| matches!(it, Value::Const(1..=MOST_FACTOR)))
        }
        _ => takes_low_bit(statement),
    }
}
