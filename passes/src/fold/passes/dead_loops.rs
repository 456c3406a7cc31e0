//! Drops loops that are never entered: those before the first change to a blank tape, and those
//! straight after a loop or a clear of the same cell.
//!
//! ```text
//! [0] = 0; while [0] { write [1] }    =>    [0] = 0
//! ```
//!
//! It remembers one cell only; `known_values` does the rest, at a higher price.

use crate::brainfuck::LoopId;
use crate::fold::ir::{Fate, Node, Tree};

pub fn drop_dead_loops(tree: &mut Tree) {
    sweep(&mut tree.nodes, tree.blank, &mut tree.fates);
}

fn sweep(nodes: &mut Vec<Node>, mut blank: bool, fates: &mut Vec<(LoopId, Fate)>) {
    let mut zero = None;
    nodes.retain_mut(|node| {
        match node {
            Node::Loop(inner) if blank || zero == Some(inner.cell) => {
                fates.push((inner.id, Fate::Dead));
                return false;
            }
            Node::Loop(inner) => {
                sweep(&mut inner.body, false, fates);
                zero = Some(inner.cell);
            }
            Node::Scan(scan) => zero = Some(scan.cell),
            Node::Assign(cell, value) if value.is_zero() => zero = Some(*cell),
            Node::Assign(..) | Node::Read(_) | Node::Skip(_) => (blank, zero) = (false, None),
            Node::Move(..) | Node::Rewind(_) => zero = None,
            Node::Write(_) | Node::Guard(..) | Node::Charge(_) | Node::Mark => {}
        }
        true
    });
}
