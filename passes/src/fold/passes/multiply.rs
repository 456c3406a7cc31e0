//! Loops that only add numbers, such as `[--->+>++<<]`, become multiplications.
//!
//! ```text
//! while [0] { [0] += -1; [1] += 2 }    =>    [1] += 2*[0]; [0] = 0
//! ```
//!
//! The counter's step must be odd. Bodies that do more than add are for `closed_form`.

use crate::fold::ir::{Expr, Fate, Node, Offset, Rewrite, Tree, rounds_per_unit};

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
            candidate
                .charge(&rounds)
                .into_iter()
                .chain(products)
                .chain([Node::clear(width, counter)])
                .collect(),
        ))
    });
}
