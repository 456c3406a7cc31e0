//! Improves a placement by simulated annealing. Each round removes a few related groups, or forces
//! one onto others, and puts the displaced ones back at their best positions.

use fastrand::Rng;
use smallvec::SmallVec;

use super::move_cost::MoveCost;
use super::occupancy::Occupancy;
use super::trips::Trips;
use super::{Placement, Pose, Schedule, Work};
use crate::codegen::sketch::{Anchor, Cell, GroupId, Offset};

/// Finding what a dropped group hits takes a look at every other group.
const MOST_GROUPS_TO_DROP_ON: usize = 400;

/// The fixed costs of placing a group, measuring a trip and starting a round, in rough proportion
/// to their times.
const GROUP_WORK: Work = 20;
const TRIP_WORK: Work = 6;
const ROUND_WORK: Work = 40;
/// A round that would cost more than this is skipped, so that busy groups cannot use up the budget.
const MOST_CHECK_WORK: Work = 4000;
/// How far the search for a position goes on past its best so far, for one cell and for several.
const OVERSHOOT: Offset = 2;
const WIDE_OVERSHOOT: Offset = 4;
/// How far from a neighbour a group may be dropped.
const DROP_DISTANCE: Offset = 3;
/// How many more groups a round removes at most.
const MOST_NEIGHBOURS: u32 = 4;

pub struct Placer {
    pub occupancy: Occupancy,
    pub trips: Trips,
    anchor: Option<GroupId>,
    starts_at_edge: bool,
    rng: Rng,
    pub work: Work,
    move_cost: MoveCost,
    scratch: Vec<(Offset, u32)>,
}

impl Placer {
    pub fn new(mut occupancy: Occupancy, trips: Trips, starts_at_edge: bool, seed: u64) -> Self {
        let anchor = occupancy.anchor.map(|anchor| anchor.group());
        anchor.into_iter().for_each(|group| occupancy.put(group, Pose::default()));
        let (rng, move_cost) = (Rng::with_seed(seed), MoveCost::default());
        Self {
            occupancy,
            trips,
            anchor,
            starts_at_edge,
            rng,
            work: 0,
            move_cost,
            scratch: Vec::new(),
        }
    }

    fn locate(&self, cell: Cell) -> Option<Offset> {
        self.occupancy.poses[cell.group.index()].map(|pose| pose.locate(cell.offset))
    }

    fn length_of(&self, trips: impl IntoIterator<Item = u32>) -> u32 {
        let weighed = trips.into_iter().map(|trip| &self.trips.all[trip as usize]);
        weighed.map(|(trip, count)| count * trip.length(|cell| self.locate(cell))).sum()
    }

    /// The distance to the first cell in use, from the left edge and from the right.
    fn approaches(&self) -> (u32, u32) {
        let first = self
            .trips
            .first_cell
            .filter(|_| self.starts_at_edge)
            .and_then(|cell| self.locate(cell));
        first.map_or((0, 0), |first| {
            let (left, right) = self.occupancy.extent();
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

    /// Looks outwards from the cells that the group shares trips with, a little past the last good fit.
    pub fn put_at_best(&mut self, group: GroupId) {
        let trips = &self.trips.of_group[group.index()];
        let locate = |cell: Cell| {
            self.occupancy.poses[cell.group.index()].map(|pose| pose.locate(cell.offset))
        };
        self.move_cost.measure(
            group,
            trips.iter().map(|&trip| &self.trips.all[trip as usize]),
            locate,
        );
        self.work += GROUP_WORK + TRIP_WORK * trips.len() + self.occupancy.check_work(group);
        let centre = self.move_cost.centre(&mut self.scratch).unwrap_or(0);
        let (mirrorings, reach): (&[bool], _) = if self.occupancy.is_wide(group) {
            (&[false, true], WIDE_OVERSHOOT)
        } else {
            (&[false], OVERSHOOT)
        };
        let side = if self.rng.bool() { 1 } else { -1 };

        let (mut best, mut distance, mut last_distance) =
            ((u32::MAX, Pose::default()), 0, Offset::MAX);
        while distance <= last_distance {
            for &position in
                &[centre + side * distance, centre - side * distance][usize::from(distance == 0)..]
            {
                for &mirrored in mirrorings {
                    let pose = Pose { position, mirrored };
                    self.work += 1;
                    if self.occupancy.fits(group, pose) {
                        self.work += self.move_cost.len() + self.occupancy.check_work(group) / 2;
                        let length = self.move_cost.at(pose).min(u32::MAX - 1);
                        if length < best.0 {
                            (best, last_distance) = ((length, pose), distance + reach);
                        }
                    }
                }
            }
            distance += 1;
        }
        self.occupancy.put(group, best.1);
    }

    /// A group that shares a trip with this one.
    fn neighbour(&mut self, group: GroupId) -> GroupId {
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

    pub fn anneal(&mut self, movable: &[GroupId], schedule: Schedule) {
        if movable.is_empty() {
            return;
        }
        let (mut excess, mut best_poses) = (0, None);
        let deadline = self.work + schedule.work;
        while self.work < deadline {
            let temperature = (u64::from(schedule.temperature) * (deadline - self.work) as u64
                / schedule.work as u64) as u32;
            let allowance = self.rng.u32(..=temperature).min(self.rng.u32(..=temperature));
            self.work += ROUND_WORK;
            let Some((loss, moved)) = self.round(movable, allowance) else { continue };
            // The best placement is only written down when the search is about to leave it.
            if loss > 0 && best_poses.is_none() {
                let mut poses = self.occupancy.poses.clone();
                moved.iter().for_each(|&(group, pose)| poses[group.index()] = Some(pose));
                best_poses = Some(poses);
            }
            excess += loss;
            if excess <= 0 {
                (excess, best_poses) = (0, None);
            }
        }
        if let Some(poses) = best_poses {
            movable.iter().for_each(|&group| _ = self.occupancy.remove(group));
            movable.iter().for_each(|&group| {
                poses[group.index()].into_iter().for_each(|pose| self.occupancy.put(group, pose))
            });
        }
    }

    /// If the change is kept, returns the loss and the poses before it.
    fn round(&mut self, movable: &[GroupId], allowance: u32) -> Option<(i64, Moved)> {
        let first = movable[self.rng.u32(..movable.len() as u32) as usize];
        let mut removed: SmallVec<[_; 8]> = [first].into_iter().collect();
        let mut dropped = None;
        if movable.len() <= MOST_GROUPS_TO_DROP_ON && self.rng.bool() {
            let near = self.neighbour(first);
            let position = self.occupancy.poses[near.index()]?.position
                + self.rng.i32(-DROP_DISTANCE..=DROP_DISTANCE);
            let pose = Pose { position, mirrored: self.rng.bool() };
            let hits =
                |other: GroupId| other != first && self.occupancy.collide(first, pose, other);
            (self.occupancy.is_in_bounds(first, pose) && !self.anchor.is_some_and(hits))
                .then_some(())?;
            removed.extend(movable.iter().copied().filter(|&other| hits(other)));
            dropped = Some(pose);
            self.work += movable.len() * self.occupancy.check_work(first);
        }
        for _ in 0..self.rng.u32(..MOST_NEIGHBOURS + 1) {
            let known = removed[self.rng.u32(..removed.len() as u32) as usize];
            let neighbour = self.neighbour(known);
            if !removed.contains(&neighbour) {
                removed.push(neighbour);
            }
        }
        let check_work = |group: &GroupId| {
            self.occupancy.check_work(*group) + self.trips.of_group[group.index()].len()
        };
        (removed.iter().map(check_work).sum::<usize>() <= MOST_CHECK_WORK).then_some(())?;

        let mut trips: Vec<u32> =
            removed.iter().flat_map(|group| &self.trips.of_group[group.index()]).copied().collect();
        trips.sort_unstable();
        trips.dedup();
        self.work += TRIP_WORK * trips.len();
        let is_small = movable.len() <= MOST_GROUPS_TO_DROP_ON;
        let measure = |this: &Self| {
            i64::from(
                this.length_of(trips.iter().copied()) + if is_small { this.approach() } else { 0 },
            )
        };
        let before = measure(self);
        let moved: Moved = removed
            .iter()
            .filter_map(|&group| Some((group, self.occupancy.remove(group)?)))
            .collect();
        if let Some(pose) = dropped {
            self.occupancy.put(removed.swap_remove(0), pose);
        }
        while !removed.is_empty() {
            let group = removed.swap_remove(self.rng.u32(..removed.len() as u32) as usize);
            self.put_at_best(group);
        }
        let loss = measure(self) - before;
        if loss <= allowance.into() {
            return Some((loss, moved));
        }
        moved.iter().for_each(|&(group, _)| _ = self.occupancy.remove(group));
        moved.iter().for_each(|&(group, pose)| self.occupancy.put(group, pose));
        None
    }

    pub fn finish(self) -> Placement {
        let travel = self.length_of(0..self.trips.all.len() as u32) + self.approach();
        let mut poses: Vec<_> =
            self.occupancy.poses.iter().map(|pose| pose.unwrap_or_default()).collect();
        let (mut extent, (from_left, from_right)) = (self.occupancy.extent(), self.approaches());
        if from_right < from_left {
            poses.iter_mut().for_each(|pose| {
                *pose = Pose { position: -pose.position, mirrored: !pose.mirrored }
            });
            extent = (-extent.1, -extent.0);
        }
        if let Some(Anchor::Lanes(_, lattice)) = self.occupancy.anchor {
            extent = (extent.0 + lattice.travel[0], extent.1 + lattice.travel[1]);
        }
        Placement {
            poses,
            extent,
            length: self.trips.fixed_length + travel as usize,
            work: self.work,
        }
    }
}

type Moved = SmallVec<[(GroupId, Pose); 8]>;
