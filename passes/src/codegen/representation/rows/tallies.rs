//! Picks the large naturals that get a tally as their shadow.
//!
//! An address without a bound must have one. A *counter*, which only ever takes small steps, may:
//! it has taken time in proportion to its value, so a walk along its tally is affordable. The tally
//! takes over the addresses, tests and multiplications. Where no other use is left, the variable
//! itself is dead.

use super::{MOST_ROUNDS, large_variables};
use crate::codegen::representation::shadow::Shadows;
use crate::flow::analysis::{Node, VarSet, Zones};
use crate::flow::{Exit, Flow, Op, Statement, Value};

/// The largest step of a counter.
const MOST_COUNTER_STEP: i64 = u8::MAX as i64;

/// The program with the tallies that its addresses need, and, if the tape `is_endless`, with one
/// for each counter that has a use for it. Each form comes with its tallies.
pub fn with_tallies(zones: &Zones, is_endless: bool) -> Vec<(Flow, VarSet)> {
    let large = large_variables(&zones.values());
    let counters = counters(zones, &large);
    let mut choices = vec![indices(zones, &large, &counters)];
    if is_endless {
        choices.push(choices[0].iter().chain(counters.iter()).collect());
    }
    let mut forms: Vec<_> =
        choices.iter().map(|it| shadowed(zones, it, &large, &counters)).collect();
    forms.dedup_by_key(|(flow, tallies)| uses(flow, tallies));
    forms
}

pub(super) fn counters(zones: &Zones, large: &VarSet) -> VarSet {
    let mut counters = large.clone();
    loop {
        let is_small_step = |statement: &Statement| {
            zones.integers.affine(statement).is_some_and(|term| term.offset <= MOST_COUNTER_STEP)
                && statement.reads().all(|var| counters.contains(var) || !large.contains(var))
        };
        let others = zones.flow.statements().filter(|it| !is_small_step(it));
        let mut outputs = others.flat_map(|it| it.outputs.iter().copied());
        let Some(var) = outputs.find(|&var| counters.contains(var)) else { return counters };
        counters.remove(var);
    }
}

/// The addresses without a bound, what they are stepped from, and the counters that they meet.
fn indices(zones: &Zones, large: &VarSet, counters: &VarSet) -> VarSet {
    let (mut indices, mut links) = (VarSet::default(), Vec::new());
    for &id in &zones.graph.order {
        zones.walk(id, |statement, zone| {
            if matches!(statement.op, Op::Load | Op::Store) {
                let address = statement.inputs[0].var();
                indices.extend(address.filter(|&var| zone.interval(var).most > MOST_ROUNDS));
            } else if let Some(Node::Var(from)) = zones.integers.affine(statement).map(|it| it.node)
            {
                links.extend(large.contains(from).then_some((statement.outputs[0], from)));
            }
        });
        if let [Value::Var(left), Value::Var(right)] = zones.flow[id].exit.inputs()[..] {
            links
                .extend([(left, right), (right, left)].iter().filter(|it| counters.contains(it.1)));
        }
    }
    indices.spread(&links);
    indices
}

fn shadowed(zones: &Zones, chosen: &VarSet, large: &VarSet, counters: &VarSet) -> (Flow, VarSet) {
    let is_chosen = |value: &Value| value.var().is_some_and(|var| chosen.contains(var));
    let mut flow = zones.flow.clone();
    let shadows = Shadows::add(&mut flow, chosen, zones.integers, |shadows, statement| {
        let is_product = statement.op == Op::Multiply && statement.reads().count() == 2;
        let is_counter =
            |it: &Value| is_chosen(it) && it.var().is_some_and(|it| counters.contains(it));
        let taken = match statement.op {
            Op::Load | Op::Store => Some(0),
            _ => statement.inputs.iter().rposition(is_counter).filter(|_| is_product),
        };
        taken.into_iter().for_each(|index| shadows.replace(&mut statement.inputs[index]));
    });
    for block in &mut flow.blocks {
        let can_be_tally =
            |it: &Value| is_chosen(it) || it.var().is_none_or(|it| !large.contains(it));
        let is_near = |it: &Value| it.constant().is_none_or(|it| i64::from(it) <= MOST_ROUNDS);
        if let Exit::Branch { test, .. } = &block.exit
            && test.inputs().iter().all(|it| can_be_tally(it) && is_near(it))
            && test.last_edge().is_none_or(|edge| i64::from(edge) <= MOST_ROUNDS)
        {
            block.exit.inputs_mut().into_iter().for_each(|input| shadows.replace(input));
        }
    }
    (flow, shadows.all())
}

/// How many statements and tests the tallies have taken over.
fn uses(flow: &Flow, tallies: &VarSet) -> usize {
    let is_tally = |value: &Value| value.var().is_some_and(|var| tallies.contains(var));
    let others =
        flow.statements().filter(|it| !it.outputs.iter().any(|&var| tallies.contains(var)));
    let operands = others.flat_map(|it| it.inputs.iter().copied());
    operands
        .chain(flow.blocks.iter().flat_map(|block| block.exit.inputs()))
        .filter(is_tally)
        .count()
}
