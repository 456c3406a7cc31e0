//! Drops assignments to cells that are overwritten before anything reads them, also across
//! conditionals and output.
//!
//! ```text
//! [1] = 5; write [0]; [1] = 0    =>    write [0]; [1] = 0
//! ```
//!
//! The whole tape counts as read at the end, at every resume point, and at the end of each round.

use crate::fold::ir::{Node, Offset, Tree};

/// Keeps the pass linear.
const MAX_DEAD: usize = 32;

pub fn drop_dead_stores(tree: &mut Tree) {
    sweep(&mut tree.nodes, &mut Vec::new());
}

/// Takes the cells that are dead after `nodes`, and leaves those that are dead before them.
fn sweep(nodes: &mut Vec<Node>, dead: &mut Vec<Offset>) {
    nodes.reverse();
    nodes.retain_mut(|node| {
        match node {
            Node::Assign(cell, _) if dead.contains(cell) => return false,
            Node::Assign(cell, value) => {
                if dead.len() == MAX_DEAD {
                    dead.remove(0);
                }
                dead.push(*cell);
                dead.retain(|&cell| !value.reads(cell));
            }
            // At the end of input, a read may leave the old value.
            Node::Read(cell) | Node::Write(cell) => dead.retain(|dead| dead != cell),
            Node::Charge(charge) if charge.check.is_none() => {
                dead.retain(|&cell| charge.cost.cells().all(|read| read != cell));
            }
            Node::Move(..) | Node::Guard(..) | Node::Scan(_) | Node::Skip(_) => dead.clear(),
            Node::Charge(_) | Node::Mark | Node::Rewind(_) => dead.clear(),
            Node::Loop(inner) => {
                let mut inside = if inner.once { dead.clone() } else { Vec::new() };
                sweep(&mut inner.body, &mut inside);
                // A loop that counts its steps may give up at the start of any round.
                let resumes = !inner.once && inner.steps != 0;
                dead.retain(|cell| !resumes && *cell != inner.cell && inside.contains(cell));
            }
        }
        true
    });
    nodes.reverse();
}
