//! Finds a good placement: first greedily, busiest group first, then by annealing. Each round
//! lifts a few related groups, or drops one on top of others, and puts them back at their best.

use fastrand::Rng;
use fxhash::FxHashMap;
use smallvec::SmallVec;

use super::board::Board;
use super::trips::Trips;
use super::{Placement, Pose};
use crate::backend::sketch::{Birthmark, Cell, GroupId, Offset, Sketch};

/// Where the groups of a similar sketch went, as a place to start from.
#[derive(Clone, Default)]
pub struct Hints(FxHashMap<Birthmark, Pose>);

impl Hints {
    pub fn new(sketch: &Sketch, placement: &Placement) -> Self {
        Self(sketch.groups.iter().copied().zip(placement.poses.iter().copied()).collect())
    }
}

/// How far the search goes.
#[derive(Clone, Copy)]
pub struct Schedule {
    pub rounds: usize,
    /// The loss, in commands, that an early round may accept.
    pub heat: u32,
    pub seed: u64,
}

/// Finding what a dropped group hits takes a look at every other group.
const MOST_GROUPS_TO_DROP_ON: usize = 400;

/// `starts_at_edge` says that the pointer must first get from the leftmost cell to where it works.
pub fn place(
    sketch: &Sketch,
    hints: &Hints,
    schedule: Schedule,
    starts_at_edge: bool,
) -> Placement {
    let (board, trips) = (Board::new(sketch), Trips::new(sketch));
    let anchor = sketch.anchor.map(|anchor| anchor.group());
    let groups = (0..sketch.groups.len() as u32).map(GroupId);
    let mut movable: Vec<_> =
        groups.filter(|&group| Some(group) != anchor && board.is_used(group)).collect();
    let traffic = |group: &GroupId| {
        trips.of_group[group.index()].iter().map(|&trip| trips.all[trip as usize].1).sum::<u32>()
    };
    movable.sort_by_cached_key(|group| std::cmp::Reverse(traffic(group)));
    let mut placer =
        Placer { board, trips, anchor, starts_at_edge, rng: Rng::with_seed(schedule.seed) };

    anchor.into_iter().for_each(|group| placer.board.put(group, Pose::default()));
    for &group in &movable {
        if let Some(&pose) = hints
            .0
            .get(&sketch.groups[group.index()])
            .filter(|&&pose| placer.board.fits(group, pose))
        {
            placer.board.put(group, pose);
        }
    }
    for &group in &movable {
        if placer.board.poses[group.index()].is_none() {
            placer.put_at_best(group);
        }
    }
    // Each was placed knowing only those before it.
    for &group in &movable {
        placer.board.lift(group);
        placer.put_at_best(group);
    }
    placer.anneal(&movable, schedule);
    placer.finish()
}

struct Placer {
    board: Board,
    trips: Trips,
    anchor: Option<GroupId>,
    starts_at_edge: bool,
    rng: Rng,
}

impl Placer {
    fn locate(&self, cell: Cell) -> Option<Offset> {
        self.board.poses[cell.group.index()].map(|pose| pose.locate(cell.offset))
    }

    fn length_of(&self, trips: impl IntoIterator<Item = u32>) -> u32 {
        let weighed = trips.into_iter().map(|trip| &self.trips.all[trip as usize]);
        weighed.map(|(trip, count)| count * trip.length(|cell| self.locate(cell))).sum()
    }

    /// The way to the first cell, from the left edge and from the right.
    fn approaches(&self) -> (u32, u32) {
        let first = self
            .trips
            .first_cell
            .filter(|_| self.starts_at_edge)
            .and_then(|cell| self.locate(cell));
        first.map_or((0, 0), |first| {
            let (left, right) = self.board.extent();
            (
                first.abs_diff(left),
                if self.anchor.is_some() { u32::MAX } else { first.abs_diff(right) },
            )
        })
    }

    fn approach(&self) -> u32 {
        let (from_left, from_right) = self.approaches();
        from_left.min(from_right)
    }

    /// Looks outwards from the cells that the group deals with, a little past the first fit.
    fn put_at_best(&mut self, group: GroupId) {
        const SAMPLES: usize = 24;
        const REACH: Offset = 3;
        let trips = &self.trips.of_group[group.index()];
        let sample = trips
            .iter()
            .step_by(trips.len() / SAMPLES + 1)
            .flat_map(|&trip| self.trips.all[trip as usize].0.cells());
        let mut partners: SmallVec<[_; 32]> = sample.filter_map(|cell| self.locate(cell)).collect();
        let middle = partners.len() / 2;
        let centre = if partners.is_empty() { 0 } else { *partners.select_nth_unstable(middle).1 };
        let turns: &[bool] = if self.board.is_wide(group) { &[false, true] } else { &[false] };
        let side = if self.rng.bool() { 1 } else { -1 };

        let (mut best, mut last_distance) = (None::<(u32, Pose)>, Offset::MAX);
        for distance in 0.. {
            if distance > last_distance {
                break;
            }
            for position in [centre + side * distance, centre - side * distance]
                .into_iter()
                .take(1 + usize::from(distance > 0))
            {
                for pose in turns.iter().map(|&mirrored| Pose { position, mirrored }) {
                    if self.board.fits(group, pose) {
                        self.board.poses[group.index()] = Some(pose);
                        let length =
                            self.length_of(self.trips.of_group[group.index()].iter().copied());
                        if best.is_none_or(|best| length < best.0) {
                            best = Some((length, pose));
                            last_distance = distance + REACH + 2 * (turns.len() as Offset - 1);
                        }
                    }
                }
            }
        }
        self.board.put(group, best.expect("the tape is endless").1);
    }

    /// A group that shares a trip with this one.
    fn partner(&mut self, group: GroupId) -> GroupId {
        let trips = &self.trips.of_group[group.index()];
        if trips.is_empty() {
            return group;
        }
        let trip = &self.trips.all[trips[self.rng.u32(..trips.len() as u32) as usize] as usize].0;
        let index = self.rng.u32(..trip.cells().count() as u32) as usize;
        trip.cells()
            .nth(index)
            .map(|cell| cell.group)
            .filter(|&it| Some(it) != self.anchor)
            .unwrap_or(group)
    }

    fn anneal(&mut self, movable: &[GroupId], schedule: Schedule) {
        if movable.is_empty() {
            return;
        }
        let (mut excess, mut best_poses) = (0, None);
        for round in 0..schedule.rounds {
            let heat = schedule.heat as usize * (schedule.rounds - round) / schedule.rounds;
            let allowance = self.rng.u32(..=heat as u32).min(self.rng.u32(..=heat as u32));
            let Some((loss, moved)) = self.round(movable, allowance) else { continue };
            // The best placement is only written down when the search is about to leave it.
            if loss > 0 && best_poses.is_none() {
                let mut poses = self.board.poses.clone();
                moved.iter().for_each(|&(group, pose)| poses[group.index()] = Some(pose));
                best_poses = Some(poses);
            }
            excess += loss;
            if excess <= 0 {
                (excess, best_poses) = (0, None);
            }
        }
        if let Some(poses) = best_poses {
            movable.iter().for_each(|&group| _ = self.board.lift(group));
            movable.iter().for_each(|&group| {
                poses[group.index()].into_iter().for_each(|pose| self.board.put(group, pose))
            });
        }
    }

    /// If the change is kept, returns the loss and the poses before it.
    fn round(&mut self, movable: &[GroupId], allowance: u32) -> Option<(i64, Moved)> {
        const MOST_BULK: usize = 4000;
        let first = movable[self.rng.u32(..movable.len() as u32) as usize];
        let mut lifted: SmallVec<[_; 8]> = [first].into_iter().collect();
        let mut dropped = None;
        if movable.len() <= MOST_GROUPS_TO_DROP_ON && self.rng.bool() {
            let near = self.partner(first);
            let position = self.board.poses[near.index()]?.position + self.rng.i32(-3..=3);
            let pose = Pose { position, mirrored: self.rng.bool() };
            let hits = |other: GroupId| other != first && self.board.collide(first, pose, other);
            (self.board.is_in_bounds(first, pose) && !self.anchor.is_some_and(hits))
                .then_some(())?;
            lifted.extend(movable.iter().copied().filter(|&other| hits(other)));
            dropped = Some(pose);
        }
        for _ in 0..self.rng.u32(..5) {
            let known = lifted[self.rng.u32(..lifted.len() as u32) as usize];
            let partner = self.partner(known);
            if !lifted.contains(&partner) {
                lifted.push(partner);
            }
        }
        let bulk =
            |group: &GroupId| self.board.bulk(*group) + self.trips.of_group[group.index()].len();
        (lifted.iter().map(bulk).sum::<usize>() <= MOST_BULK).then_some(())?;

        let mut trips: Vec<u32> =
            lifted.iter().flat_map(|group| &self.trips.of_group[group.index()]).copied().collect();
        trips.sort_unstable();
        trips.dedup();
        let is_small = movable.len() <= MOST_GROUPS_TO_DROP_ON;
        let measure = |this: &Self| {
            i64::from(
                this.length_of(trips.iter().copied()) + if is_small { this.approach() } else { 0 },
            )
        };
        let before = measure(self);
        let moved: Moved =
            lifted.iter().filter_map(|&group| Some((group, self.board.lift(group)?))).collect();
        if let Some(pose) = dropped {
            self.board.put(lifted.swap_remove(0), pose);
        }
        while !lifted.is_empty() {
            let group = lifted.swap_remove(self.rng.u32(..lifted.len() as u32) as usize);
            self.put_at_best(group);
        }
        let loss = measure(self) - before;
        if loss <= allowance.into() {
            return Some((loss, moved));
        }
        moved.iter().for_each(|&(group, _)| _ = self.board.lift(group));
        moved.iter().for_each(|&(group, pose)| self.board.put(group, pose));
        None
    }

    fn finish(self) -> Placement {
        let travel = self.length_of(0..self.trips.all.len() as u32) + self.approach();
        let mut poses: Vec<_> =
            self.board.poses.iter().map(|pose| pose.unwrap_or_default()).collect();
        let (mut extent, (from_left, from_right)) = (self.board.extent(), self.approaches());
        if from_right < from_left {
            poses.iter_mut().for_each(|pose| {
                *pose = Pose { position: -pose.position, mirrored: !pose.mirrored }
            });
            extent = (-extent.1, -extent.0);
        }
        Placement { poses, extent, length: self.trips.fixed_length + travel as usize }
    }
}

type Moved = SmallVec<[(GroupId, Pose); 8]>;
