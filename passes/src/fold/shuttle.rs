//! Marks loops that carry a number to a far place one unit at a time: `[->>[>>]<+<[<<]]`.
//!
//! Where the far place is shows only at run time. So the engine runs one round and watches it: if
//! the pointer came back and no cell that a scan tested has changed, every other round will be the
//! same, and they become a multiplication. This pass only picks the loops that are worth watching.

use super::expr::Offset;
use super::fate::Fate;
use super::tree::{Node, Resume, Rewrite, Scan, Tree};

pub const MAX_LEGS: usize = 24;

/// Goes before a loop on `cell`, and may run the first of its rounds or all of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shuttle {
    pub cell: Offset,
    /// The loop's body.
    pub legs: Vec<Leg>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leg {
    Add(Offset, u32),
    Move(Offset, Resume),
    Guard(Offset, Resume),
    /// One that leaves the cells between its ends as they were.
    Scan(Scan),
}

/// Only `skip` may come after this.
pub fn mark_shuttles(tree: &mut Tree) {
    let width = tree.dialect.cell;
    tree.rewrite_loops(|candidate| {
        if candidate.once || !candidate.moves || candidate.body.len() > MAX_LEGS {
            return None;
        }
        let legs = candidate.body.iter().map(|node| match *node {
            Node::Move(distance, resume) => Some(Leg::Move(distance, resume)),
            Node::Guard(cell, resume) => Some(Leg::Guard(cell, resume)),
            Node::Scan(scan) => (width.wrap(scan.leaving.wrapping_add(scan.arriving)) == 0)
                .then_some(Leg::Scan(scan)),
            _ => node.as_add().map(|(cell, amount)| Leg::Add(cell, amount)),
        });
        let legs = legs.collect::<Option<Vec<Leg>>>().filter(|legs| is_promising(legs))?;
        candidate.shuttle = Some(Box::new(Shuttle { cell: candidate.cell, legs }));
        candidate.entered = false;
        Some(Rewrite::Changed(Fate::Shuttle))
    });
}

/// It scans both ways, and does not plainly change the trail that it scans.
fn is_promising(legs: &[Leg]) -> bool {
    let scans = || {
        legs.iter().enumerate().filter_map(|(index, leg)| {
            if let Leg::Scan(scan) = leg { Some((index, scan)) } else { None }
        })
    };
    let changes_trail = |(index, scan): (usize, &Scan)| {
        let (before, after) = (legs[..index].iter().rev(), legs[index + 1..].iter());
        scan.arriving == 0
            && (added_cells(before).any(|cell| cell == scan.cell)
                || added_cells(after)
                    .any(|cell| cell == scan.cell || cell == scan.cell - scan.stride))
    };
    scans().any(|(_, scan)| scan.stride.0 > 0)
        && scans().any(|(_, scan)| scan.stride.0 < 0)
        && !scans().any(changes_trail)
}

/// Up to where the pointer next moves.
fn added_cells<'a>(legs: impl Iterator<Item = &'a Leg>) -> impl Iterator<Item = Offset> {
    let legs = legs.filter(|leg| !matches!(leg, Leg::Guard(..)));
    legs.map_while(|leg| if let Leg::Add(cell, _) = leg { Some(*cell) } else { None })
}
