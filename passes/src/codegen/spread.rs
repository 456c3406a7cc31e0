//! Spreads out the groups of a sketch that do not fit in the gaps between a cursor's lanes, and
//! closes gaps that nothing uses.
//!
//! An idiom relies only on its cells being evenly spaced, so it works at any spacing. With a lane
//! in every second cell, `[>]` in a group becomes `[>>]`.

use std::collections::BTreeSet;

use super::sketch::{Anchor, Cell, Lattice, Offset, Sketch, Step};
use crate::brainfuck::Command;

pub fn spread_groups(sketch: &mut Sketch) {
    let Some(anchor @ Anchor::Lanes(lanes, lattice)) = sketch.anchor else { return };
    let mut offsets = vec![BTreeSet::new(); sketch.groups.len()];
    for interval in sketch.intervals.iter().filter(|it| it.cell.group != lanes) {
        offsets[interval.cell.group.index()].insert(interval.cell.offset);
    }
    let least_spacing = |offsets: &BTreeSet<Offset>| {
        let fits = |spacing: &Offset| {
            (0..lattice.stride)
                .any(|start| offsets.iter().all(|it| anchor.allows(start + it * spacing)))
        };
        (1..lattice.stride).find(fits).unwrap_or(lattice.stride)
    };
    let spacings: Vec<_> = offsets.iter().map(least_spacing).collect();
    let spread = |cell: &mut Cell| cell.offset *= spacings[cell.group.index()];

    sketch.intervals.iter_mut().for_each(|interval| spread(&mut interval.cell));
    sketch.homes.iter_mut().for_each(|home| spread(&mut home.0));
    for (step, _) in &mut sketch.steps {
        step.cells_mut().into_iter().for_each(spread);
        if let Step::Verbatim { enter, code, .. } = step {
            let times = |command| match command {
                Command::Left | Command::Right => spacings[enter.group.index()] as usize,
                _ => 1,
            };
            *code = code.iter().flat_map(|&it| std::iter::repeat_n(it, times(it))).collect();
        }
    }
}

/// Where all cells are in the lanes, a record needs no others.
pub fn close_gaps(sketch: &mut Sketch) {
    let Some(anchor @ Anchor::Lanes(lanes, Lattice { stride, taken, travel })) = sketch.anchor
    else {
        return;
    };
    if sketch.intervals.iter().any(|it| it.cell.group != lanes || anchor.allows(it.cell.offset)) {
        return;
    }
    let width = taken.count_ones();
    let closed = |offset: Offset| {
        let earlier_lanes = taken & ((1 << offset.rem_euclid(stride)) - 1);
        offset.div_euclid(stride) * width as Offset + earlier_lanes.count_ones() as Offset
    };
    let close = |cell: &mut Cell| cell.offset = closed(cell.offset);
    sketch.intervals.iter_mut().for_each(|interval| close(&mut interval.cell));
    sketch.homes.iter_mut().for_each(|home| close(&mut home.0));
    for (step, _) in &mut sketch.steps {
        step.cells_mut().into_iter().for_each(close);
        if let Step::Slide { by, .. } = step {
            *by = closed(*by);
        }
    }
    let lattice =
        Lattice { stride: width as Offset, taken: (1 << width) - 1, travel: travel.map(closed) };
    (sketch.anchor, sketch.record_cells) = (Some(Anchor::Lanes(lanes, lattice)), width);
}
