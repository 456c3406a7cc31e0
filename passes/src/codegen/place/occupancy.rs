//! Which tape positions are in use at which ticks: the interference test of placement. A group fits
//! where none of its cells is live at the same tick as a cell that is already there.

use smallvec::SmallVec;

use super::Pose;
use crate::codegen::sketch::{Anchor, GroupId, Offset, Sketch, Tick};

const TICKS_PER_WORD: Tick = u64::BITS;

/// When one cell of a group is in use: a bit for each tick, in words of 64.
#[derive(Clone, Copy)]
struct Use {
    offset: Offset,
    word: u32,
    ticks: u64,
}

pub struct Occupancy {
    pub anchor: Option<Anchor>,
    unmirrored: Vec<GroupId>,
    uses: Vec<SmallVec<[Use; 3]>>,
    words: usize,
    /// The ticks at which each position is taken. Positions alternate in sign: 0, -1, 1, -2, …
    taken: Vec<Vec<u64>>,
    pub poses: Vec<Option<Pose>>,
}

fn row(position: Offset) -> usize {
    (if position < 0 { -2 * position - 1 } else { 2 * position }) as usize
}

impl Occupancy {
    pub fn new(sketch: &Sketch) -> Self {
        let mut uses = vec![SmallVec::<[Use; 3]>::new(); sketch.groups.len()];
        let mut words = 0;
        for interval in &sketch.intervals {
            let (cell, first, last) = (interval.cell, interval.first, interval.last);
            // The window of a cursor counts towards the extent; the array and the stack do not.
            if let Some(anchor @ (Anchor::Array(group) | Anchor::Stack(group))) = sketch.anchor
                && group == cell.group
                && !anchor.allows(cell.offset)
            {
                continue;
            }
            for word in first / TICKS_PER_WORD..=last / TICKS_PER_WORD {
                let start = word * TICKS_PER_WORD;
                let (low, high) =
                    (first.saturating_sub(start), (last - start).min(TICKS_PER_WORD - 1));
                let ticks = (u64::MAX << low) & (u64::MAX >> (TICKS_PER_WORD - 1 - high));
                uses[cell.group.index()].push(Use { offset: cell.offset, word, ticks });
                words = words.max(word as usize + 1);
            }
        }
        for uses in &mut uses {
            uses.sort_unstable_by_key(|it| (it.word, it.offset));
            uses.dedup_by(|later, earlier| {
                let is_same = (later.word, later.offset) == (earlier.word, earlier.offset);
                earlier.ticks |= if is_same { later.ticks } else { 0 };
                is_same
            });
        }
        Self {
            anchor: sketch.anchor,
            unmirrored: sketch.unmirrored.clone(),
            uses,
            words,
            taken: Vec::new(),
            poses: vec![None; sketch.groups.len()],
        }
    }

    pub fn is_used(&self, group: GroupId) -> bool {
        !self.uses[group.index()].is_empty()
    }

    /// Whether mirroring makes a difference.
    pub fn is_wide(&self, group: GroupId) -> bool {
        self.uses[group.index()].iter().any(|it| it.offset != 0)
    }

    /// How much work it is to check the group.
    pub fn check_work(&self, group: GroupId) -> usize {
        self.uses[group.index()].len()
    }

    fn may_face(&self, group: GroupId, pose: Pose) -> bool {
        !pose.mirrored || self.unmirrored.binary_search(&group).is_err()
    }

    pub fn is_in_bounds(&self, group: GroupId, pose: Pose) -> bool {
        self.may_face(group, pose)
            && self.anchor.is_none_or(|anchor| {
                self.uses[group.index()].iter().all(|it| anchor.allows(pose.locate(it.offset)))
            })
    }

    pub fn fits(&self, group: GroupId, pose: Pose) -> bool {
        self.may_face(group, pose)
            && self.uses[group.index()].iter().all(|it| {
                let position = pose.locate(it.offset);
                self.anchor.is_none_or(|anchor| anchor.allows(position))
                    && self
                        .taken
                        .get(row(position))
                        .is_none_or(|taken| taken[it.word as usize] & it.ticks == 0)
            })
    }

    /// Whether a group in some pose would collide with one that is placed.
    pub fn collide(&self, group: GroupId, pose: Pose, placed: GroupId) -> bool {
        let Some(other_pose) = self.poses[placed.index()] else { return false };
        self.uses[placed.index()].iter().any(|other| {
            let position = other_pose.locate(other.offset);
            self.uses[group.index()].iter().any(|it| {
                it.ticks & other.ticks != 0
                    && it.word == other.word
                    && pose.locate(it.offset) == position
            })
        })
    }

    /// The group must fit.
    pub fn put(&mut self, group: GroupId, pose: Pose) {
        self.poses[group.index()] = Some(pose);
        self.toggle(group, pose);
    }

    pub fn remove(&mut self, group: GroupId) -> Option<Pose> {
        self.poses[group.index()].take().inspect(|&pose| self.toggle(group, pose))
    }

    fn toggle(&mut self, group: GroupId, pose: Pose) {
        for it in &self.uses[group.index()] {
            let row = row(pose.locate(it.offset));
            if self.taken.len() <= row {
                self.taken.resize_with(row + 1, || vec![0; self.words]);
            }
            self.taken[row][it.word as usize] ^= it.ticks;
        }
    }

    /// The leftmost and the rightmost position that is ever taken.
    pub fn extent(&self) -> (Offset, Offset) {
        let reach = self.taken.len() as Offset / 2 + 1;
        let is_taken = |&position: &Offset| {
            self.taken.get(row(position)).is_some_and(|ticks| ticks.iter().any(|&it| it != 0))
        };
        (
            (-reach..=reach).find(is_taken).unwrap_or(0),
            (-reach..=reach).rfind(is_taken).unwrap_or(0),
        )
    }
}
