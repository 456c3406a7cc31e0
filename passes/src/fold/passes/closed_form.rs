//! A counted loop of assignments becomes the polynomials that it adds up to. Inner loops go first,
//! so a nest of multiplications closes from the inside out.
//!
//! ```text
//! while [0] { [2] += [1]; [0] += -1 }    =>    [2] += [0]*[1]; [0] = 0
//! ```
//!
//! Scratch cells often settle only after a round; then that round is peeled off. Geometric growth
//! is not closed, nor a sum of the counter that would need a division by two. When steps are
//! counted, every round must also cost the same.

use crate::fold::analysis::State;
use crate::fold::ir::{Expr, Fate, Loop, Node, Rewrite, Tree, rounds_per_unit};

/// Symbolic execution is quadratic in the length of the body, so this keeps the pass linear.
const MAX_BODY: usize = 48;
/// A copy through a scratch cell settles after one round, and a copy of that copy after two.
const MAX_PEELED: u32 = 2;

pub fn close_loops(tree: &mut Tree) {
    let width = tree.dialect.cell;
    tree.rewrite_loops(|candidate| {
        if candidate.once || candidate.moves || candidate.body.len() > MAX_BODY {
            return None;
        }
        let round = State::new(width).after(&candidate.body)?;
        let nodes = close(candidate, &round, candidate.entered, MAX_PEELED)?;
        Some(Rewrite::Replaced(Fate::ClosedForm, nodes))
    });
}

/// What to run in place of `source`, each of whose rounds has the effect `round`.
fn close(source: &Loop, round: &State, entered: bool, peels: u32) -> Option<Vec<Node>> {
    match sum(round, source) {
        Some(Sum { nodes, needs_a_round: false }) => Some(nodes),
        Some(Sum { nodes, needs_a_round: true }) => Some(conditional(source, entered, nodes)),
        None => peel(source, round, entered, peels),
    }
}

/// Runs one round, after which the cells that it sets from unchanging ones stay as they are.
fn peel(source: &Loop, round: &State, entered: bool, peels: u32) -> Option<Vec<Node>> {
    let mut settled = State::new(round.initial(source.cell).width());
    for (cell, value) in round.changed() {
        if !value.cells().any(|read| round.has_changed(read)) {
            settled.set(*cell, value.clone());
        }
    }
    let peels = peels.checked_sub(1).filter(|_| !settled.changed().is_empty())?;
    let mut later = settled.then(round)?;
    for (cell, _) in settled.changed() {
        later.set(*cell, later.initial(*cell));
    }
    let rest = close(source, &later, false, peels)?;
    Some(conditional(source, entered, source.body.iter().cloned().chain(rest).collect()))
}

fn conditional(source: &Loop, entered: bool, body: Vec<Node>) -> Vec<Node> {
    if entered {
        return body;
    }
    vec![Node::Loop(Loop { body, entered, once: true, round_trip: None, ..*source })]
}

struct Sum {
    nodes: Vec<Node>,
    /// Whether `nodes` would be wrong for a counter of zero.
    needs_a_round: bool,
}

fn sum(round: &State, source: &Loop) -> Option<Sum> {
    let counter = source.cell;
    let count = round.initial(counter);
    let step = round.get(counter).as_increment(counter)?;
    let rounds = count.scaled(rounds_per_unit(step)?);
    let number = |value| Expr::number(count.width(), value);
    let follows_counter =
        |expr: &Expr| expr.cells().all(|read| read == counter || !round.has_changed(read));
    let is_fixed = |factor| round.change(factor).is_some_and(|change| change.is_zero());
    round.cost().factors().all(is_fixed).then_some(())?;
    let charge = Node::charge(round.cost().times(&rounds)?, Some(source.resume()));
    let mut result = Sum { nodes: charge.into_iter().collect(), needs_a_round: false };
    for (cell, value) in round.changed().iter().filter(|(cell, _)| *cell != counter) {
        let gain = value.clone() - &round.initial(*cell);
        let total = if follows_counter(&gain) {
            series(&gain, round, &rounds)? + &round.initial(*cell)
        } else if follows_counter(value) {
            result.needs_a_round = true;
            let last = number(step.wrapping_neg());
            value.substitute(
                |read| if read == counter { last.clone() } else { round.initial(read) },
            )?
        } else {
            return None;
        };
        result.nodes.push(Node::Assign(*cell, total));
    }
    result.nodes.push(Node::Assign(counter, number(0)));
    Some(result)
}

/// The sum over `rounds` rounds of `gain`, which must grow by the same amount in each.
fn series(gain: &Expr, round: &State, rounds: &Expr) -> Option<Expr> {
    let growth = round.change(gain)?;
    let level = gain.times(rounds)?;
    if growth.is_zero() {
        return Some(level);
    }
    let pairs = rounds.times(&rounds.clone().plus(u32::MAX))?;
    round.change(&growth)?.is_zero().then_some(level + &growth.halved()?.times(&pairs)?)
}
