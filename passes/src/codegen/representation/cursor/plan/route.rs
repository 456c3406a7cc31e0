//! How the head gets from where it is to a term: by a known distance, by a scan for a landmark, or
//! by going back to the start and counting.
//!
//! Each motion moves every counter. Where there are any, a scan looks at whichever record lets it
//! stop at the term.

use super::{NEAR, Planner};
use crate::codegen::representation::cursor::action::{Landmark, Motion};
use crate::flow::Value;
use crate::flow::analysis::{Interval, Node, Term, UNBOUNDED, VarSet};
use crate::flow::lanes::Records;

/// A longer known distance is shorter as a loop.
const LONGEST_PLAIN_MOVE: i64 = 12;

/// The motions, each with the lowest address that it may bring the head to.
type Legs = Vec<(Motion, i64)>;

/// A way to find a landmark.
struct Scan {
    landmark: Landmark,
    at: Term,
    by: Records,
    /// The distances from the head at which it may start looking.
    starts: Interval,
}

impl Planner<'_> {
    pub(super) fn route(&self, to: Term, live: &VarSet) -> Option<Legs> {
        let zone = &self.zone;
        // Only a way forward can be counted.
        let distance_from = |base: Term| {
            zone.difference(to, base).constant().filter(|&it| it >= -LONGEST_PLAIN_MOVE)
        };
        if let Some(distance) = distance_from(Node::Head.into()) {
            return step(distance, self.index(to).least);
        }
        if let Some((var, beyond)) =
            self.marked.iter().find_map(|var| Some((var, distance_from(var.into())?)))
        {
            let (landmark, at) = (Landmark::Mark(var), var.into());
            let Interval { least, most } = zone.difference(at, Node::Head);
            let forwards =
                Scan { landmark, at, by: 1, starts: Interval { least: -UNBOUNDED, most: least } };
            let backwards =
                Scan { landmark, at, by: -1, starts: Interval { least: most, most: UNBOUNDED } };
            return self
                .best_of([&forwards, &backwards], beyond)
                .or_else(|| self.by_way_of_start(&forwards, beyond));
        }
        if let Some(beyond) = distance_from(Node::Top.into()).filter(|_| self.rules.has_blanks) {
            let starts = Interval {
                least: -self.index(Node::Head).least,
                most: zone.difference(Node::Top, Node::Head).least,
            };
            let to_end = Scan { landmark: Landmark::Blank, at: Node::Top.into(), by: 1, starts };
            return self
                .best_of([&to_end], beyond)
                .or_else(|| self.by_way_of_start(&to_end, beyond));
        }
        if let Some(address) = distance_from(self.rules.base) {
            return self.rewind(address);
        }
        let Node::Var(var) = to.node else { return None };
        let is_counter = self.travels(var) && live.contains(var);
        (is_counter && self.rules.base.offset == 0 && zone.interval(var).least >= 0)
            .then_some(())?;
        Some([self.rewind(to.offset)?, vec![(Motion::Count(var.into()), to.offset)]].concat())
    }

    /// Goes to a constant address from the start of memory.
    fn rewind(&self, address: i64) -> Option<Legs> {
        let distance = self.index(Node::Head).constant().map(|head| address - head);
        if let Some(distance) = distance.filter(|it| it.abs() <= LONGEST_PLAIN_MOVE) {
            return step(distance, address);
        }
        let (at, least) = (self.rules.base.plus(-1), -1 - self.index(Node::Head).least);
        let below_top = self.zone.difference(Node::Top, Node::Head).least - 1;
        let scan = |landmark, most| Scan { landmark, at, by: -1, starts: Interval { least, most } };
        let by_blank = self.best_of([&scan(Landmark::Blank, below_top)], address + 1);
        by_blank
            .filter(|_| self.rules.has_blanks)
            .or_else(|| self.best_of([&scan(Landmark::Home, UNBOUNDED)], address + 1))
    }

    /// For a landmark that may be on either side of the head.
    fn by_way_of_start(&self, forwards: &Scan, beyond: i64) -> Option<Legs> {
        let least = self.index(forwards.at).least.min(0);
        let scan = (Motion::Scan { landmark: forwards.landmark, record: 0, by: 1 }, least);
        Some([self.rewind(least)?, vec![scan], step(beyond, least + beyond)?].concat())
    }

    /// The shortest way, by one of these scans, to so many records beyond its landmark.
    fn best_of<const N: usize>(&self, scans: [&Scan; N], beyond: i64) -> Option<Legs> {
        let legs = |scan: &Scan| {
            let Scan { landmark, at, by, starts } = *scan;
            (starts.least <= starts.most).then_some(())?;
            let has_counters = self.zone.variables().any(|var| self.travels(var));
            let wanted = if has_counters { (-beyond).clamp(-NEAR, NEAR) } else { 0 };
            let record = wanted.clamp(starts.least, starts.most);
            (record.abs() <= NEAR).then_some(())?;
            // Without counters a step first is free, and the window stays small.
            let first = if has_counters { 0 } else { record };
            let found = self.index(at).least;
            let least = (self.index(Node::Head).least + first.min(0)).min(found - (record - first));
            let (record, start) = (record - first, step(first, least)?);
            let motion = Motion::Scan { landmark, record: record as Records, by };
            Some([start, vec![(motion, least)], step(beyond + record, found + beyond)?].concat())
        };
        scans.into_iter().filter_map(legs).min_by_key(Vec::len)
    }
}

/// A move by a known distance to an address that is no less than `least`. A count must fit the
/// narrowest word.
fn step(distance: i64, least: i64) -> Option<Legs> {
    Some(match distance {
        0 => vec![],
        _ if distance.abs() <= LONGEST_PLAIN_MOVE => vec![(Motion::By(distance as Records), least)],
        _ => vec![(
            Motion::Count(Value::Const(u8::try_from(distance).ok()?.into())),
            least - distance,
        )],
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_counted_move_fits_a_byte() {
        assert_eq!(step(255, 254), Some(vec![(Motion::Count(Value::Const(255)), -1)]));
        assert_eq!(step(256, 255), None);
    }
}
