//! Records which cells the source touches, before other passes fold the evidence away.
//!
//! Programs work right up against the left end of a `right` tape, where the tree's whole reach
//! would never fit. So there each stretch between moves gets a guard for its own leftmost cell.
//!
//! An engine's guard may fail for a cell that is never touched, since the interpreter then finds
//! out. A standalone program's guards are exact instead, and so there are more of them.

use crate::brainfuck::dialect::TapeShape;
use crate::fold::ir::{Loop, Node, Offset, Purpose, Reach, Resume, Tree};

/// Not optional, and must come before any pass that drops an operation.
pub fn record_bounds(tree: &mut Tree) {
    extend_reach(&tree.nodes, &mut tree.reach);
    if tree.dialect.tape == TapeShape::Right {
        let start = Resume { run: tree.start, cell: Offset::ZERO };
        let safe = if tree.blank { Offset::ZERO } else { NOTHING };
        match tree.purpose {
            Purpose::Standalone => insert_exact_guards(&mut tree.nodes, start, safe, NOTHING),
            _ => insert_guards(&mut tree.nodes, start, safe, NOTHING),
        }
    }
}

/// Right of every cell, with room to shift it.
const NOTHING: Offset = Offset(1 << 30);

fn extend_reach(nodes: &[Node], reach: &mut Reach) {
    for node in nodes {
        match node {
            Node::Assign(cell, _) | Node::Read(cell) | Node::Write(cell) => reach.include(*cell),
            Node::Scan(scan) => {
                reach.include(scan.cell);
                reach.include(scan.cell + scan.stride);
            }
            Node::Loop(inner) => {
                reach.include(inner.cell);
                extend_reach(&inner.body, reach);
            }
            _ => {}
        }
    }
}

/// Cells from `safe` rightwards are known to be on the tape, and `last` is touched after `nodes`.
fn insert_guards(nodes: &mut Vec<Node>, mut resume: Resume, mut safe: Offset, last: Offset) {
    let mut rest = std::mem::take(nodes).into_iter();
    // A scan to the left has touched its last cell unchecked.
    let mut unchecked = NOTHING;
    loop {
        let stretch = rest.as_slice().iter().position(Node::moves);
        let length = stretch.map_or(rest.len(), |mover| mover + 1);
        let mut needed = leftmost(&rest.as_slice()[..length]).min(unchecked);
        unchecked = NOTHING;
        if stretch.is_none() {
            needed = needed.min(last);
        }
        if needed < safe && needed != NOTHING {
            nodes.push(Node::Guard(needed, resume));
            safe = needed;
        }
        nodes.extend(rest.by_ref().take(length));
        match nodes.last_mut().filter(|_| stretch.is_some()) {
            Some(Node::Move(distance, after)) => (resume, safe) = (*after, safe - *distance),
            Some(Node::Scan(scan)) if scan.stride.0 > 0 => resume = scan.resume,
            Some(Node::Scan(scan)) => (resume, safe, unchecked) = (scan.resume, NOTHING, scan.cell),
            Some(Node::Loop(inner)) => {
                (resume, safe) = (inner.resume(), inner.cell);
                insert_guards(&mut inner.body, resume, safe, safe);
            }
            _ => return,
        }
    }
}

/// Guards only cells that are touched before any input, output or test. None resumes, so all get
/// the same `resume`.
fn insert_exact_guards(nodes: &mut Vec<Node>, resume: Resume, mut safe: Offset, last: Offset) {
    let mut rest = std::mem::take(nodes).into_iter();
    let mut unchecked = NOTHING;
    loop {
        let length = rest.as_slice().iter().take_while(|it| matches!(it, Node::Assign(..))).count();
        let (assignments, after) = rest.as_slice().split_at(length);
        let next = match after.first() {
            None => last,
            Some(Node::Loop(inner)) => inner.cell,
            Some(_) => leftmost(&after[..1]),
        };
        let needed =
            leftmost(assignments).min(next).min(std::mem::replace(&mut unchecked, NOTHING));
        if needed < safe && needed != NOTHING {
            nodes.push(Node::Guard(needed, resume));
            safe = needed;
        }
        nodes.extend(rest.by_ref().take(length));
        let Some(mut node) = rest.next() else { return };
        match &mut node {
            Node::Move(distance, _) => safe = safe - *distance,
            Node::Scan(scan) if scan.stride.0 < 0 => (safe, unchecked) = (NOTHING, scan.cell),
            Node::Loop(inner) => {
                safe = if inner.moves { inner.cell } else { safe };
                insert_exact_guards(&mut inner.body, resume, safe, inner.cell);
                hoist_guard(inner);
            }
            _ => {}
        }
        nodes.push(node);
    }
}

/// Takes the only guard out of a loop that does not move, so that the loop can still be folded:
/// `while { guard; body }` becomes `if { guard; while { body } }`.
fn hoist_guard(guarded: &mut Loop) {
    guarded.moves = guarded.body.iter().any(Node::moves);
    if matches!(&guarded.body[..], [Node::Guard(..), rest @ ..] if !rest.iter().any(Node::moves)) {
        let body = guarded.body.split_off(1);
        let inner = Loop { body, moves: false, round_trip: None, ..*guarded };
        guarded.body.push(Node::Loop(inner));
        guarded.once = true;
    }
}

/// Of a node that moves, only the first cell it tests counts.
fn leftmost(nodes: &[Node]) -> Offset {
    let touched = nodes.iter().map(|node| match node {
        Node::Assign(cell, _) | Node::Read(cell) | Node::Write(cell) => *cell,
        Node::Scan(scan) => scan.cell,
        Node::Loop(inner) if inner.moves => inner.cell,
        Node::Loop(inner) => inner.cell.min(leftmost(&inner.body)),
        _ => NOTHING,
    });
    touched.min().unwrap_or(NOTHING)
}
