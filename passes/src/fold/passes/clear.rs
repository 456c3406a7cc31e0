//! `[-]`, `[+]` and any other odd step become an assignment of zero.
//!
//! `[--]` stays: on an odd value it never ends.

use crate::fold::ir::{Expr, Fate, Node, Rewrite, Tree, rounds_per_unit};

pub fn fold_clears(tree: &mut Tree) {
    let width = tree.dialect.cell;
    tree.rewrite_loops(|candidate| {
        let mut step = 0u32;
        for node in &candidate.body {
            let (_, amount) = node.as_add().filter(|(cell, _)| *cell == candidate.cell)?;
            step = step.wrapping_add(amount);
        }
        let rounds = Expr::cell(width, candidate.cell).scaled(rounds_per_unit(step)?);
        let nodes =
            candidate.charge(&rounds).into_iter().chain([Node::clear(width, candidate.cell)]);
        Some(Rewrite::Replaced(Fate::Clear, nodes.collect()))
    });
}
