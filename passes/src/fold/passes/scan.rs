//! Loops that only step along the tape become scans: `[>>]`, `[->>]` and `[-<+]`.
//!
//! A loop that also changes the cells between its stops stays a loop.

use crate::brainfuck::dialect::{Dialect, TapeShape};
use crate::fold::ir::{Fate, Loop, Node, Rewrite, Scan, Tree};

/// The engines take a few steps of a scan between checks, so this bounds how far those reach.
const MAX_STRIDE: i32 = 256;

pub fn fold_scans(tree: &mut Tree) {
    let dialect = tree.dialect;
    tree.rewrite_loops(|candidate| {
        Some(Rewrite::Replaced(Fate::Scan, vec![Node::Scan(as_scan(candidate, dialect)?)]))
    });
}

fn as_scan(candidate: &Loop, dialect: Dialect) -> Option<Scan> {
    let (&Node::Move(stride, _), adds) = candidate.body.split_last()? else { return None };
    let (cell, resume) = (candidate.cell, candidate.resume());
    let mut scan = Scan { cell, stride, leaving: 0, arriving: 0, steps: candidate.steps, resume };
    for node in adds {
        let (target, amount) = node.as_add()?;
        let total = match target {
            _ if target == cell => &mut scan.leaving,
            _ if target == cell + stride => &mut scan.arriving,
            _ => return None,
        };
        *total = dialect.cell.wrap(total.wrapping_add(amount));
    }
    // A search for zero stops at the first cell off the tape; any other would run on past it.
    let may_overrun = dialect.tape == TapeShape::Right && stride.0 < 0 && scan.arriving != 0;
    (stride.0.abs() <= MAX_STRIDE && !may_overrun).then_some(scan)
}
