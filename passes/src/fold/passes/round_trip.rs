//! Marks loops that carry a number to a far place one unit at a time: `[->>[>>]<+<[<<]]`.
//!
//! Where the far place is shows only at run time. So the engine runs one round and watches it: if
//! the pointer came back and no cell that a scan tested has changed, every other round will be the
//! same, and they become a multiplication. This pass only picks the loops that are worth watching.

use crate::fold::ir::{Fate, Leg, MAX_LEGS, Node, Offset, Rewrite, RoundTrip, Scan, Tree};

/// Only `skip` and `retrace` may come after this.
pub fn mark_round_trips(tree: &mut Tree) {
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
            Node::Charge(ref charge) => charge.cost.as_number().map(Leg::Charge),
            _ => node.as_add().map(|(cell, amount)| Leg::Add(cell, amount)),
        });
        let legs = legs.collect::<Option<Vec<Leg>>>().filter(|legs| is_promising(legs))?;
        candidate.round_trip = Some(Box::new(RoundTrip { cell: candidate.cell, legs }));
        candidate.entered = false;
        Some(Rewrite::Changed(Fate::RoundTrip))
    });
}

/// It scans both ways, and does not plainly change the cells that it scans.
fn is_promising(legs: &[Leg]) -> bool {
    let scans = || {
        legs.iter().enumerate().filter_map(|(index, leg)| {
            if let Leg::Scan(scan) = leg { Some((index, scan)) } else { None }
        })
    };
    let changes_scanned = |(index, scan): (usize, &Scan)| {
        let (before, after) = (legs[..index].iter().rev(), legs[index + 1..].iter());
        scan.arriving == 0
            && (added_cells(before).any(|cell| cell == scan.cell)
                || added_cells(after)
                    .any(|cell| cell == scan.cell || cell == scan.cell - scan.stride))
    };
    scans().any(|(_, scan)| scan.stride.0 > 0)
        && scans().any(|(_, scan)| scan.stride.0 < 0)
        && !scans().any(changes_scanned)
}

/// Up to where the pointer next moves.
fn added_cells<'a>(legs: impl Iterator<Item = &'a Leg>) -> impl Iterator<Item = Offset> {
    let legs = legs.filter(|leg| !matches!(leg, Leg::Guard(..) | Leg::Charge(_)));
    legs.map_while(|leg| if let Leg::Add(cell, _) = leg { Some(*cell) } else { None })
}
