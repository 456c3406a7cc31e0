//! How the head gets from where it is to a term: by a known distance, by a scan for a landmark, or
//! by going back to the start and counting.

use super::{NEAR, Planner};
use crate::codegen::representation::cursor::action::{Landmark, Motion};
use crate::flow::Value;
use crate::flow::analysis::{Node, Term, VarSet};
use crate::flow::lanes::Records;

/// A longer known distance is shorter as a loop.
const LONGEST_PLAIN_MOVE: i64 = 12;

/// The motions, each with the lowest address that it may reach.
type Legs = Vec<(Motion, i64)>;

impl Planner<'_> {
    pub(super) fn route(&self, to: Term, live: &VarSet) -> Option<Legs> {
        let (zone, mut legs) = (&self.zone, Legs::new());
        // Only a way forward can be counted.
        let distance_from = |base: Term| {
            zone.difference(to, base).constant().filter(|&it| it >= -LONGEST_PLAIN_MOVE)
        };
        let marked = self.marked.iter().find_map(|var| Some((var, distance_from(var.into())?)));
        let rest = if let Some(distance) = distance_from(Node::Head.into()) {
            distance
        } else if let Some((var, distance)) = marked {
            self.scan_for(Landmark::Mark(var), var.into(), &mut legs)?;
            distance
        } else if let Some(distance) =
            distance_from(Node::Top.into()).filter(|_| self.rules.has_blanks)
        {
            let is_inside = zone.interval(Node::Head).least >= 0
                && zone.difference(Node::Head, Node::Top).most <= 0;
            if !is_inside {
                self.rewind(&mut legs)?;
                legs.push((Motion::By(1), 0));
            }
            legs.push((Motion::Scan(Landmark::Blank, 1), 0));
            distance
        } else if let Some(address) = distance_from(Node::Zero.into()) {
            self.rewind(&mut legs)?;
            address + 1
        } else {
            let Node::Var(var) = to.node else { return None };
            let is_counter = !self.is_position(var.into()) && live.contains(var);
            (is_counter && zone.interval(var).least >= 0).then_some(())?;
            self.rewind(&mut legs)?;
            legs.extend([(Motion::By(1), 0), (Motion::Count(var.into()), 0)]);
            to.offset
        };
        let least = zone.interval(to).least;
        match rest {
            0 => {}
            _ if rest.abs() <= LONGEST_PLAIN_MOVE => {
                legs.push((Motion::By(rest as Records), least))
            }
            _ => legs.push((
                Motion::Count(Value::Const(u16::try_from(rest).ok()?.into())),
                least - rest,
            )),
        }
        Some(legs)
    }

    /// A scan needs to know which side its mark is on. A few steps may make sure of that.
    fn scan_for(&self, mark: Landmark, at: Term, legs: &mut Legs) -> Option<()> {
        let (ahead, head) = (self.zone.difference(at, Node::Head), self.zone.interval(Node::Head));
        let least = self.zone.interval(at).least;
        let (slack, by) = match (ahead.least.min(0), ahead.most.max(0)) {
            (back, forth) if back >= -NEAR && -back <= forth => (back, 1),
            (_, forth) if forth <= NEAR => (forth, -1),
            _ => {
                (least >= -1).then_some(())?;
                self.rewind(legs)?;
                (0, 1)
            }
        };
        let least = least.min(head.least + slack).min(if legs.is_empty() { least } else { -1 });
        legs.extend((slack != 0).then_some((Motion::By(slack as Records), least)));
        legs.push((Motion::Scan(mark, by), least));
        Some(())
    }

    /// Goes to address -1.
    fn rewind(&self, legs: &mut Legs) -> Option<()> {
        let head = self.zone.interval(Node::Head);
        // The steps back after which the head is surely below the end of the data.
        let overhang = (self.zone.difference(Node::Head, Node::Top).most + 1).max(0);
        let (slack, landmark) = if self.rules.has_blanks && overhang <= (head.least + 1).min(NEAR) {
            (-overhang, Landmark::Blank)
        } else {
            ((-1 - head.least).max(0), Landmark::Home)
        };
        (slack <= NEAR).then_some(())?;
        legs.extend((slack != 0).then_some((Motion::By(slack as Records), -1)));
        legs.push((Motion::Scan(landmark, -1), -1));
        Some(())
    }
}
