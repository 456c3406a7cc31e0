//! Merges neighbouring assignments so that each cell is written once, and values no longer travel
//! through scratch cells.
//!
//! ```text
//! [1] += [0]; [0] = 0; [0] += [1]; [1] = 0    =>    [0] += [1]; [1] = 0
//! ```
//!
//! It needs no temporaries: where the merged assignments form a cycle, or cost more than those
//! they replace, it merges fewer.

use crate::brainfuck::dialect::Width;
use crate::fold::analysis::State;
use crate::fold::ir::{Expr, Node, Offset, Tree};

/// Keeps the work for each assignment constant.
const MAX_GROUP: usize = 64;

pub fn combine_assignments(tree: &mut Tree) {
    combine(&mut tree.nodes, tree.dialect.cell);
}

fn combine(nodes: &mut Vec<Node>, width: Width) {
    let mut rest = std::mem::replace(nodes, Vec::with_capacity(nodes.len())).into_iter();
    while !rest.as_slice().is_empty() {
        let (length, merged) = merge_prefix(rest.as_slice(), width);
        if let Some(merged) = merged {
            nodes.extend(merged);
            rest.nth(length - 1);
        } else {
            nodes.extend(rest.by_ref().take(length));
            if let Some(Node::Loop(inner)) = nodes.last_mut() {
                combine(&mut inner.body, width);
            }
        }
    }
}

/// How many nodes to take next, and what to put in their place if anything.
fn merge_prefix(nodes: &[Node], width: Width) -> (usize, Option<Vec<Node>>) {
    // A group's charges become one at its start, which can check only if the first did.
    let check_of = |node: &Node| if let Node::Charge(charge) = node { charge.check } else { None };
    let check = check_of(&nodes[0]);
    let joins = |node: &&Node| {
        matches!(node, Node::Assign(..) | Node::Charge(_))
            && (check.is_some() || check_of(node).is_none())
    };
    let mut length = nodes.iter().take(MAX_GROUP).take_while(joins).count();
    while length > 1 {
        let group = &nodes[..length];
        if !rewrites_a_cell(group) {
            return (length, None);
        }
        let merged = State::new(width).after(group).and_then(|state| {
            let charge = Node::charge(state.cost().clone(), check);
            Some(charge.into_iter().chain(in_order(state.into_changed())?).collect::<Vec<_>>())
        });
        if let Some(merged) = merged.filter(|merged| accesses(merged) <= accesses(group)) {
            return (length, Some(merged));
        }
        length = length * 3 / 4;
    }
    (1, None)
}

/// The count of steps is taken as one more cell.
fn rewrites_a_cell(group: &[Node]) -> bool {
    let target = |node: &Node| if let Node::Assign(cell, _) = node { Some(*cell) } else { None };
    (1..group.len())
        .any(|later| group[..later].iter().any(|node| target(node) == target(&group[later])))
}

/// Orders simultaneous assignments so that no cell is overwritten while another still needs it.
fn in_order(mut pending: Vec<(Offset, Expr)>) -> Option<Vec<Node>> {
    let mut ordered = Vec::with_capacity(pending.len());
    while !pending.is_empty() {
        let needed =
            |cell| pending.iter().any(|(other, value)| *other != cell && value.reads(cell));
        let (cell, value) = pending.remove(pending.iter().position(|(cell, _)| !needed(*cell))?);
        ordered.push(Node::Assign(cell, value));
    }
    Some(ordered)
}

/// Loads and stores.
fn accesses(group: &[Node]) -> usize {
    let loads = |node: &Node| match node {
        Node::Assign(_, value) => value.cells().count(),
        Node::Charge(charge) => charge.cost.terms().len(),
        _ => 0,
    };
    group.iter().map(|node| 1 + loads(node)).sum()
}
