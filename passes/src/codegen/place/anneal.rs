//! Improves a placement by annealing. Each round lifts a few related groups, or drops one on top of
//! others, and puts them back at their best.

use fastrand::Rng;
use smallvec::SmallVec;

use super::board::Board;
use super::pull::Pull;
use super::trips::Trips;
use super::{Placement, Pose, Schedule, Work};
use crate::codegen::sketch::{Cell, GroupId, Offset};

/// Finding what a dropped group hits takes a look at every other group.
const MOST_GROUPS_TO_DROP_ON: usize = 400;

pub struct Placer {
    pub board: Board,
    pub trips: Trips,
    anchor: Option<GroupId>,
    starts_at_edge: bool,
    rng: Rng,
    pub work: Work,
    pull: Pull,
    scratch: Vec<(Offset, u32)>,
}

impl Placer {
    pub fn new(mut board: Board, trips: Trips, starts_at_edge: bool, seed: u64) -> Self {
        let anchor = board.anchor.map(|anchor| anchor.group());
        anchor.into_iter().for_each(|group| board.put(group, Pose::default()));
        let (rng, pull) = (Rng::with_seed(seed), Pull::default());
        Self { board, trips, anchor, starts_at_edge, rng, work: 0, pull, scratch: Vec::new() }
    }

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

    /// Looks outwards from the cells that the group deals with, a little past the last good fit.
    pub fn put_at_best(&mut self, group: GroupId) {
        let trips = &self.trips.of_group[group.index()];
        let locate =
            |cell: Cell| self.board.poses[cell.group.index()].map(|pose| pose.locate(cell.offset));
        self.pull.measure(group, trips.iter().map(|&trip| &self.trips.all[trip as usize]), locate);
        self.work += 20 + 6 * trips.len() + self.board.bulk(group);
        let centre = self.pull.centre(&mut self.scratch).unwrap_or(0);
        let (turns, reach): (&[bool], _) =
            if self.board.is_wide(group) { (&[false, true], 4) } else { (&[false], 2) };
        let side = if self.rng.bool() { 1 } else { -1 };

        let (mut best, mut distance, mut last_distance) =
            ((u32::MAX, Pose::default()), 0, Offset::MAX);
        while distance <= last_distance {
            for &position in
                &[centre + side * distance, centre - side * distance][usize::from(distance == 0)..]
            {
                for &mirrored in turns {
                    let pose = Pose { position, mirrored };
                    self.work += 1;
                    if self.board.fits(group, pose) {
                        self.work += self.pull.len() + self.board.bulk(group) / 2;
                        let length = self.pull.at(pose).min(u32::MAX - 1);
                        if length < best.0 {
                            (best, last_distance) = ((length, pose), distance + reach);
                        }
                    }
                }
            }
            distance += 1;
        }
        self.board.put(group, best.1);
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

    pub fn anneal(&mut self, movable: &[GroupId], schedule: Schedule) {
        if movable.is_empty() {
            return;
        }
        let (mut excess, mut best_poses) = (0, None);
        let deadline = self.work + schedule.work;
        while self.work < deadline {
            let heat = (u64::from(schedule.heat) * (deadline - self.work) as u64
                / schedule.work as u64) as u32;
            let allowance = self.rng.u32(..=heat).min(self.rng.u32(..=heat));
            self.work += 40;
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
            self.work += movable.len() * self.board.bulk(first);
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
        self.work += 6 * trips.len();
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

    pub fn finish(self) -> Placement {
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
        Placement {
            poses,
            extent,
            length: self.trips.fixed_length + travel as usize,
            work: self.work,
        }
    }
}

type Moved = SmallVec<[(GroupId, Pose); 8]>;
