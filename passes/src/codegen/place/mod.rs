//! Puts the cells of a sketch on the tape so that the pointer travels little, and writes the
//! commands. This is register allocation, with distance as the cost.

mod anneal;
mod hot_groups;
mod move_cost;
mod occupancy;
mod render;
mod trips;

use fxhash::FxHashMap;

pub use render::render;

use self::anneal::Placer;
use self::hot_groups::hot_groups;
use self::occupancy::Occupancy;
use self::trips::Trips;
use super::sketch::{Cell, GroupId, Offset, Sketch, StableId};

/// In a shorter sketch, annealing can still move the busiest groups after all are placed.
const FEWEST_STEPS_FOR_HOT_GROUPS: usize = 3_000;
/// The budget for the hot groups grows with the sketch, up to about a tenth of a second.
const HOT_WORK_PER_STEP: Work = 200;
const MOST_HOT_WORK: Work = 20_000_000;
/// Their annealing starts by accepting a loss of one command on this share of the busiest's trips.
const HOT_TEMPERATURE_DIVISOR: u32 = 4;

/// An amount of searching. A unit is about the work of measuring one trip.
pub type Work = usize;

/// Where a group's cell 0 is, and which way round the others are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pose {
    position: Offset,
    mirrored: bool,
}

impl Pose {
    fn locate(self, offset: Offset) -> Offset {
        self.position + if self.mirrored { -offset } else { offset }
    }
}

#[derive(Clone, Debug)]
pub struct Placement {
    poses: Vec<Pose>,
    /// The leftmost and the rightmost position in use, not counting the array or the stack.
    pub extent: (Offset, Offset),
    /// About how many commands the sketch comes to.
    pub length: usize,
    /// What it took to find.
    pub work: Work,
}

impl Placement {
    pub fn locate(&self, cell: Cell) -> Offset {
        self.poses[cell.group.index()].locate(cell.offset)
    }
}

/// Where the groups of a similar sketch went, as a place to start from.
#[derive(Default)]
pub struct Hints(FxHashMap<StableId, Pose>);

impl Hints {
    pub fn new(sketch: &Sketch, placement: &Placement) -> Self {
        Self(sketch.groups.iter().copied().zip(placement.poses.iter().copied()).collect())
    }
}

/// How far the annealing goes.
#[derive(Clone, Copy)]
pub struct Schedule {
    pub work: Work,
    /// The loss, in commands, that an early round may accept.
    pub temperature: u32,
    pub seed: u64,
}

/// Places greedily, busiest group first, and then anneals.
pub fn place(
    sketch: &Sketch,
    hints: &Hints,
    schedule: Schedule,
    starts_at_edge: bool,
) -> Placement {
    let mut placer =
        Placer::new(Occupancy::new(sketch), Trips::new(sketch), starts_at_edge, schedule.seed);
    let groups = (0..sketch.groups.len() as u32).map(GroupId);
    let mut movable: Vec<_> = groups
        .filter(|&it| placer.occupancy.poses[it.index()].is_none() && placer.occupancy.is_used(it))
        .collect();
    movable.sort_by_cached_key(|&group| {
        (Some(group) == sketch.outermost, std::cmp::Reverse(placer.trips.traffic(group)))
    });

    if hints.0.is_empty() && sketch.steps.len() >= FEWEST_STEPS_FOR_HOT_GROUPS {
        place_hot_groups(sketch, schedule.seed)
            .into_iter()
            .for_each(|(group, pose)| placer.occupancy.put(group, pose));
    }
    for &group in &movable {
        if let Some(&pose) = hints
            .0
            .get(&sketch.groups[group.index()])
            .filter(|&&pose| placer.occupancy.fits(group, pose))
        {
            placer.occupancy.put(group, pose);
        }
    }
    movable.iter().for_each(|&group| {
        if placer.occupancy.poses[group.index()].is_none() {
            placer.put_at_best(group)
        }
    });
    // Each was placed knowing only those before it.
    for &group in &movable {
        placer.occupancy.remove(group);
        placer.put_at_best(group);
    }
    placer.anneal(&movable, schedule);
    placer.finish()
}

fn place_hot_groups(sketch: &Sketch, seed: u64) -> Vec<(GroupId, Pose)> {
    let (groups, occupancy, trips) = hot_groups(sketch);
    let temperature =
        groups.first().map_or(0, |&busiest| trips.traffic(busiest) / HOT_TEMPERATURE_DIVISOR);
    let mut placer = Placer::new(occupancy, trips, false, seed);
    groups.iter().for_each(|&group| placer.put_at_best(group));
    placer.anneal(
        &groups,
        Schedule {
            work: (HOT_WORK_PER_STEP * sketch.steps.len()).min(MOST_HOT_WORK),
            temperature,
            seed,
        },
    );
    groups
        .into_iter()
        .filter_map(|group| Some((group, placer.occupancy.poses[group.index()]?)))
        .collect()
}
