//! A loop whose body leaves the tested cell zero runs at most once, and needs no second test.
//!
//! ```text
//! while [0] { write [1]; [0] = 0 }    =>    if [0] { write [1]; [0] = 0 }
//! ```
//!
//! It looks only at how the body ends, not at what was known before it.

use crate::fold::analysis::Effects;
use crate::fold::ir::{Fate, Loop, Node, Rewrite, Tree};

pub fn mark_conditionals(tree: &mut Tree) {
    tree.rewrite_loops(|candidate| {
        let found = !candidate.once && ends_on_zero(candidate);
        candidate.once |= found;
        found.then_some(Rewrite::Changed(Fate::Conditional))
    });
}

fn ends_on_zero(candidate: &Loop) -> bool {
    let mut tested = candidate.cell;
    for node in candidate.body.iter().rev() {
        match node {
            Node::Move(distance, _) => tested += *distance,
            Node::Assign(cell, value) if *cell == tested => return value.is_zero(),
            Node::Read(cell) if *cell == tested => return false,
            Node::Scan(scan) => return scan.cell == tested,
            Node::Loop(inner) if inner.cell == tested => return true,
            Node::Loop(inner) if !Effects::of(inner).is_some_and(|it| it.keeps(tested, 0)) => {
                return false;
            }
            _ => {}
        }
    }
    false
}
