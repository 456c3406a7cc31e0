//! Gives each number and each tally a row, by graph colouring. Every row lengthens every
//! walk, and an operation is shortest in place, so a result is first coalesced with an operand that
//! dies.

use std::collections::{BTreeMap, BTreeSet};

use super::Kinds;
use super::fuse::{Action, Steps};
use crate::flow::rows::Row;
use crate::flow::{BlockId, Op, Var};

/// The analysis that finds empty rows keeps a bit for each, and memory may take one more.
const MOST_ROWS: u8 = 63;

pub(super) fn allocate(kinds: &Kinds, steps: &Steps) -> Option<BTreeMap<Var, Row>> {
    let mut neighbours: BTreeMap<Var, BTreeSet<Var>> = BTreeMap::new();
    let mut interfere = |var: Var, others: &mut dyn Iterator<Item = Var>| {
        neighbours.entry(var).or_default();
        for other in others.filter(|&it| it != var && kinds.has_row(it)) {
            neighbours.entry(var).or_default().insert(other);
            neighbours.entry(other).or_default().insert(var);
        }
    };
    let initial = &steps.liveness.on_entry[BlockId::ENTRY];
    for var in initial.iter().filter(|&it| kinds.has_row(it)) {
        interfere(var, &mut initial.iter());
    }
    let mut affinities = Vec::new();
    for step in steps.graph.order.iter().flat_map(|&id| &steps.of_block[id][..]) {
        match &step.action {
            Action::Assign { to, sum, copy } => {
                for output in [*to].into_iter().chain(copy.map(|it| it.0)) {
                    interfere(output, &mut step.live_after.iter());
                }
                affinities.extend(sum.factors.keys().map(|&addend| (*to, addend)));
            }
            Action::Other(statement) => {
                let Some(to) = statement.outputs.first().copied().filter(|&it| kinds.has_row(it))
                else {
                    continue;
                };
                // The result is made in its row before the subtrahend has been read.
                let subtrahend =
                    (statement.op == Op::Subtract).then(|| statement.inputs[1].var()).flatten();
                interfere(to, &mut step.live_after.iter().chain(subtrahend));
                affinities.extend(statement.inputs[0].var().map(|from| (to, from)));
            }
        }
    }

    let mut classes: Vec<BTreeSet<Var>> = neighbours.keys().map(|&var| [var].into()).collect();
    let are_apart = |one: &BTreeSet<Var>, other: &BTreeSet<Var>| {
        one.iter().all(|var| neighbours[var].is_disjoint(other))
    };
    for pair in affinities {
        let [one, other] =
            [pair.0, pair.1].map(|var| classes.iter().position(|it| it.contains(&var)));
        let (one, other) = (one?, other?);
        if one != other && are_apart(&classes[one], &classes[other]) {
            let joined = classes.remove(one.max(other));
            classes[one.min(other)].extend(joined);
        }
    }
    let mut rows: Vec<BTreeSet<Var>> = Vec::new();
    for class in classes {
        match rows.iter_mut().find(|row| are_apart(row, &class)) {
            Some(row) => row.extend(class),
            None => rows.push(class),
        }
    }
    let row = |var, lane| (var, Row { lane, is_binary: kinds.binaries.contains(var) });
    let numbered =
        rows.iter().zip(0..).flat_map(|(vars, at)| vars.iter().map(move |&it| row(it, at)));
    (rows.len() <= MOST_ROWS.into()).then(|| numbered.collect())
}
