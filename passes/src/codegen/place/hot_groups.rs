//! The busiest groups of a long sketch, as a small problem of their own.
//!
//! They must be placed first: once thousands of short-lived cells lie around them, they cannot move.

use std::collections::{BTreeMap, BTreeSet};

use super::occupancy::Occupancy;
use super::trips::Trips;
use crate::codegen::sketch::{Cell, GroupId, LiveInterval, Sketch, Step};

/// As many as a bit set holds.
const MOST_CELLS: usize = u128::BITS as usize;
/// A group with fewer steps than this share of the busiest's is left for later.
const LEAST_SHARE: usize = 300;
/// So is one with fewer steps than the scratch cells of one long idiom have.
const FEWEST_STEPS: usize = 24;

/// The groups, busiest first, with an occupancy and trips that have only them.
pub fn hot_groups(sketch: &Sketch) -> (Vec<GroupId>, Occupancy, Trips) {
    let mut touches = vec![0; sketch.groups.len()];
    sketch
        .steps
        .iter()
        .flat_map(|step| visits(&step.0))
        .for_each(|cell| touches[cell.group.index()] += 1);
    let least = (touches.iter().max().unwrap_or(&0) / LEAST_SHARE).max(FEWEST_STEPS);
    let mut groups: Vec<_> = (0..touches.len() as u32)
        .map(GroupId)
        .filter(|group| touches[group.index()] >= least)
        .collect();
    groups.sort_by_key(|group| std::cmp::Reverse(touches[group.index()]));
    let anchor = sketch.anchor.map(|anchor| anchor.group());
    groups.retain(|&group| Some(group) != anchor);

    let cells: BTreeSet<Cell> = sketch.intervals.iter().map(|interval| interval.cell).collect();
    let (mut numbered, mut is_kept) = (BTreeMap::new(), vec![false; sketch.groups.len()]);
    for group in anchor.into_iter().chain(groups.iter().copied()) {
        let own = cells.range(Cell { group, offset: i32::MIN }..=Cell { group, offset: i32::MAX });
        if numbered.len() + own.clone().count() <= MOST_CELLS {
            own.for_each(|&cell| _ = numbered.insert(cell, numbered.len()));
            is_kept[group.index()] = true;
        }
    }
    groups.retain(|group| is_kept[group.index()]);

    let mut steps = Vec::new();
    for (step, origin) in &sketch.steps {
        let kept = |cell: &Cell| is_kept[cell.group.index()];
        match step {
            Step::Rebase { at, .. } if kept(at) => steps.push((step.clone(), *origin)),
            _ => steps.extend(visits(step).filter(kept).map(|cell| (Step::Open(cell), *origin))),
        }
    }
    let intervals = distinct_moments(sketch, &numbered);
    let small = Sketch {
        steps,
        intervals,
        groups: sketch.groups.clone(),
        anchor: sketch.anchor,
        unmirrored: sketch.unmirrored.clone(),
        ..Sketch::default()
    };
    (groups, Occupancy::new(&small), Trips::new(&small))
}

/// The cells that the pointer goes to for a step. A move goes to its target and back.
fn visits(step: &Step) -> impl Iterator<Item = Cell> + use<> {
    let there_and_back = if let Step::Move { from, to } = *step { Some([to, from]) } else { None };
    step.cell().into_iter().chain(there_and_back.into_iter().flatten())
}

/// Intervals with one tick for each set of these cells that is ever in use together.
fn distinct_moments(sketch: &Sketch, numbered: &BTreeMap<Cell, usize>) -> Vec<LiveInterval> {
    let mut events = Vec::new();
    for interval in &sketch.intervals {
        if let Some(&number) = numbered.get(&interval.cell) {
            events.extend([(interval.first, false, number), (interval.last, true, number)]);
        }
    }
    events.sort_unstable();
    let (mut open_intervals, mut in_use, mut is_rising) = ([0; MOST_CELLS], 0u128, false);
    let mut moments = BTreeSet::new();
    for (_, ends, number) in events {
        if std::mem::replace(&mut is_rising, !ends) && ends {
            moments.insert(in_use);
        }
        open_intervals[number] += if ends { -1 } else { 1 };
        in_use = in_use & !(1 << number) | u128::from(open_intervals[number] > 0) << number;
    }
    let intervals_at = |(tick, moment): (u32, u128)| {
        let cells = numbered.iter().filter(move |it| moment >> it.1 & 1 == 1);
        cells.map(move |(&cell, _)| LiveInterval { cell, first: tick, last: tick })
    };
    (0..).zip(moments).flat_map(intervals_at).collect()
}
