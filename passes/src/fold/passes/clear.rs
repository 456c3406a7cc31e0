//! `[-]`, `[+]` and any other odd step become an assignment of zero.
//!
//! `[--]` stays: on an odd value it never ends.

use crate::fold::ir::{Fate, Node, Rewrite, Tree};

pub fn fold_clears(tree: &mut Tree) {
    let width = tree.dialect.cell;
    tree.rewrite_loops(|candidate| {
        let mut step = 0u32;
        for node in &candidate.body {
            let (_, amount) = node.as_add().filter(|(cell, _)| *cell == candidate.cell)?;
            step = step.wrapping_add(amount);
        }
        (step % 2 == 1)
            .then(|| Rewrite::Replaced(Fate::Clear, vec![Node::clear(width, candidate.cell)]))
    });
}
