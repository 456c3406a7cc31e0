//! Loops that only add numbers, such as `[--->+>++<<]`, become multiplications.
//!
//! The counter's step must be odd. Bodies that do more than add are for `closed_form`.

use super::expr::{Expr, Offset, rounds_per_unit};
use super::fate::Fate;
use super::tree::{Node, Rewrite, Tree};

pub fn fold_multiplications(tree: &mut Tree) {
    let width = tree.dialect.cell;
    tree.rewrite_loops(|candidate| {
        let counter = candidate.cell;
        let mut adds: Vec<(Offset, u32)> =
            candidate.body.iter().map(Node::as_add).collect::<Option<_>>()?;
        let steps = adds.extract_if(.., |(cell, _)| *cell == counter);
        let step = steps.fold(0u32, |sum, (_, amount)| sum.wrapping_add(amount));
        let rounds = Expr::cell(width, counter).scaled(rounds_per_unit(step)?);
        let products = adds.into_iter().map(|(cell, amount)| {
            Node::Assign(cell, rounds.scaled(amount) + &Expr::cell(width, cell))
        });
        Some(Rewrite::Replaced(
            Fate::Multiply,
            products.chain([Node::clear(width, counter)]).collect(),
        ))
    });
}
