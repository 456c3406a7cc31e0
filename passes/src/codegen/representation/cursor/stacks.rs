//! Finds an array that is used as a stack. If each element is cleared as it is popped, a zero always
//! ends the data, and the depth needs no mark.
//!
//! ```text
//! n = n - 1; write [n]    =>    n = n - 1; write [n]; forget the last element
//! ```

use super::indices::Indices;
use crate::flow::analysis::{Cursors, Integers, Term, VarSet, Zones};
use crate::flow::{BlockId, Flow, Op, Statement, Var};

/// Each index that falls takes an analysis of the whole program.
const LARGEST_PROGRAM: usize = 200;

/// The program with an element forgotten wherever one index falls, if nothing old is ever read.
pub fn forget_popped(flow: &Flow, integers: Integers) -> Option<Flow> {
    (flow.size() <= LARGEST_PROGRAM).then_some(())?;
    let zones = Zones::new(flow, integers, Cursors::default())?;
    let Indices { addresses, bases, .. } = Indices::new(&zones);
    addresses.iter().find_map(|depth| {
        let mut forgetful = flow.clone();
        for id in pops(flow, integers, depth) {
            let forget = Statement::new(Op::ForgetLast, &[], &[], flow[id].exit_origin);
            forgetful[id].statements.push(forget);
        }
        (forgetful != *flow).then_some(())?;
        let cursors = Cursors { base: bases[0], ..Cursors::default() };
        let is_sound = Zones::new(&forgetful, integers, cursors)?.loads_only_data();
        is_sound.then_some(forgetful)
    })
}

/// The blocks that take 1 from a variable, perhaps by way of another. The analysis checks this guess.
fn pops(flow: &Flow, integers: Integers, depth: Var) -> impl Iterator<Item = BlockId> {
    let below = Term::from(depth).plus(-1);
    let is_below = move |statement: &Statement| integers.affine(statement) == Some(below);
    let tops: VarSet =
        flow.statements().filter(|it| is_below(it)).map(|it| it.outputs[0]).collect();
    let is_pop = move |it: &Statement| {
        let copies_top = it.op == Op::Copy && it.reads().any(|var| tops.contains(var));
        it.outputs[..] == [depth] && (is_below(it) || copies_top)
    };
    flow.block_ids().filter(move |&id| flow[id].statements.iter().any(&is_pop))
}
