//! The pointer travel that depends on one group, as a function of its position while all others
//! stay put. It is measured once, and then quick to evaluate at each candidate position.

use super::Pose;
use super::trips::{Trip, travel, with_move};
use crate::codegen::sketch::{Cell, GroupId, Offset};

/// An offset in the group, or a position on the tape.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Point {
    Own(Offset),
    Other(Offset),
}

/// The lowest and the highest of some offsets or positions; the first is greater if there are none.
type Bounds = (Offset, Offset);

const NOTHING: Bounds = (Offset::MAX / 2, Offset::MIN / 2);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Leg {
    from: Option<Point>,
    to: Option<Point>,
    own_stops: Bounds,
    other_stops: Bounds,
    is_move: bool,
}

#[derive(Default)]
pub struct MoveCost {
    legs: Vec<(Leg, u32)>,
}

impl MoveCost {
    /// Cells that are not placed yet are left out.
    pub fn measure<'a>(
        &mut self,
        group: GroupId,
        trips: impl Iterator<Item = &'a (Trip, u32)>,
        locate: impl Fn(Cell) -> Option<Offset>,
    ) {
        // Merging equal legs takes a sort, which pays only for many.
        const MOST_UNMERGED: usize = 48;
        let point = |cell: Cell| {
            if cell.group == group {
                Some(Point::Own(cell.offset))
            } else {
                locate(cell).map(Point::Other)
            }
        };
        self.legs.clear();
        for (trip, count) in trips {
            let mut leg = Leg {
                from: trip.from.and_then(point),
                to: trip.to.and_then(point),
                own_stops: NOTHING,
                other_stops: NOTHING,
                is_move: trip.is_move,
            };
            let mut stops = trip.stops.iter().filter_map(|&stop| point(stop));
            // A trip without stops is as long as one that stops at its own end.
            for stop in stops.next().or(leg.from).or(leg.to).into_iter().chain(stops) {
                let (bounds, at) = match stop {
                    Point::Own(offset) => (&mut leg.own_stops, offset),
                    Point::Other(position) => (&mut leg.other_stops, position),
                };
                *bounds = (bounds.0.min(at), bounds.1.max(at));
            }
            self.legs.push((leg, *count));
        }
        if self.legs.len() > MOST_UNMERGED {
            self.legs.sort_unstable();
            self.legs.dedup_by(|later, earlier| {
                earlier.1 += if later.0 == earlier.0 { later.1 } else { 0 };
                later.0 == earlier.0
            });
        }
    }

    pub fn len(&self) -> usize {
        self.legs.len()
    }

    /// The weighted median of the cells that the group shares trips with.
    pub fn centre(&self, scratch: &mut Vec<(Offset, u32)>) -> Option<Offset> {
        scratch.clear();
        for &(leg, count) in &self.legs {
            let other =
                |end| if let Some(Point::Other(position)) = end { Some(position) } else { None };
            let stop = (leg.other_stops != NOTHING).then_some(leg.other_stops.0);
            scratch.extend(
                other(leg.from).or(other(leg.to)).or(stop).map(|position| (position, count)),
            );
        }
        scratch.sort_unstable();
        let mut left = scratch.iter().map(|it| it.1).sum::<u32>().div_ceil(2);
        let is_past_half = |it: &&(Offset, u32)| {
            left = left.saturating_sub(it.1);
            left == 0
        };
        scratch.iter().find(is_past_half).map(|it| it.0)
    }

    pub fn at(&self, pose: Pose) -> u32 {
        let locate = |point| match point {
            Point::Own(offset) => pose.locate(offset),
            Point::Other(position) => position,
        };
        let mut total = 0u32;
        for (leg, count) in &self.legs {
            let (first, last) =
                if pose.mirrored { (leg.own_stops.1, leg.own_stops.0) } else { leg.own_stops };
            let stops = (
                leg.other_stops.0.min(pose.locate(first)),
                leg.other_stops.1.max(pose.locate(last)),
            );
            let (length, _) = travel(leg.from.map(locate), stops, leg.to.map(locate));
            total = total.saturating_add(count * with_move(length, leg.is_move));
        }
        total
    }
}
