//! A scan back over cells that a walk or a scan has just found not to be zero goes straight to
//! where that one started.
//!
//! ```text
//! while [0] { [1] = 0; move 9 }    =>    mark; while [0] { [1] = 0; move 9 }
//! scan [-9] by -9                        rewind; scan [-9] by -9
//! ```
//!
//! The scan stays, for the cells beyond the mark. Only assignments may stand between the two, so
//! marks never nest.

use crate::fold::analysis::{Walk, strides};
use crate::fold::ir::{Node, Offset, Scan, Tree};

/// Must be the last pass over the tree.
pub fn retrace_walks(tree: &mut Tree) {
    retrace(&mut tree.nodes);
}

fn retrace(nodes: &mut Vec<Node>) {
    let mut rest = std::mem::replace(nodes, Vec::with_capacity(nodes.len())).into_iter();
    while let Some(mut node) = rest.next() {
        let found = lane(&node).and_then(|(cell, stride)| way_back(cell, stride, rest.as_slice()));
        if let Some((between, scan)) = found {
            nodes.extend([Node::Mark, node]);
            nodes.extend(rest.by_ref().take(between));
            nodes.push(Node::Rewind(scan));
            nodes.extend(rest.next());
            continue;
        }
        if let Node::Loop(inner) = &mut node {
            retrace(&mut inner.body);
        }
        nodes.push(node);
    }
}

/// The tested cell and the stride, if `node` leaves every cell that it passes not zero.
fn lane(node: &Node) -> Option<(Offset, Offset)> {
    match node {
        Node::Scan(scan) if (scan.leaving, scan.arriving) == (0, 0) => {
            Some((scan.cell, scan.stride))
        }
        Node::Loop(inner) => {
            Walk::of(inner).filter(|walk| walk.keeps_lane_behind).map(|it| (inner.cell, it.stride))
        }
        _ => None,
    }
}

/// The scan in `after` that must cross all the passed cells, and how many nodes are before it.
fn way_back(stop: Offset, stride: Offset, after: &[Node]) -> Option<(usize, Scan)> {
    let mut stop_is_nonzero = false;
    for (index, node) in after.iter().enumerate() {
        match node {
            Node::Assign(cell, _) => match strides(*cell - stop, stride) {
                Some(..0) => return None,
                Some(0) => stop_is_nonzero = node.sets_nonzero(),
                _ => {}
            },
            Node::Charge(_) | Node::Guard(..) => {}
            Node::Scan(scan) => {
                let returns = (scan.stride.0, scan.leaving, scan.arriving) == (-stride.0, 0, 0);
                let starts = scan.cell == stop - stride || scan.cell == stop && stop_is_nonzero;
                return (returns && starts).then_some((index, *scan));
            }
            _ => return None,
        }
    }
    None
}
