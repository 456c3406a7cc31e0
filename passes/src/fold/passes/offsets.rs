//! Pointer moves become offsets on the operations after them.
//!
//! ```text
//! move 2; [0] += 1; move -1; write [0]    =>    [2] += 1; write [1]; move 1
//! ```
//!
//! A move remains only at the end of a loop that does not come back to where it started.

use crate::fold::ir::{Node, Offset, Tree};

/// Expects a tree that no other pass has touched.
pub fn sink_moves(tree: &mut Tree) {
    tree.end.cell = sink(&mut tree.nodes, Offset::ZERO);
}

/// `at` is where the source's pointer is, seen from ours. Returns the same for the end.
fn sink(nodes: &mut Vec<Node>, mut at: Offset) -> Offset {
    nodes.retain_mut(|node| {
        match node {
            Node::Move(distance, _) => {
                at += *distance;
                return false;
            }
            Node::Assign(cell, value) => {
                *cell = at;
                value.shift(at);
            }
            Node::Read(cell) | Node::Write(cell) => *cell = at,
            Node::Loop(inner) => {
                inner.cell = at;
                let end = sink(&mut inner.body, at);
                if end != at {
                    inner.body.push(Node::Move(end - at, inner.resume()));
                }
                inner.moves = inner.body.iter().any(Node::moves);
            }
            _ => unreachable!("later passes make the other nodes"),
        }
        true
    });
    at
}
