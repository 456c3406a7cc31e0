//! Compares positions by looking for a landmark near the head.
//!
//! Only equality can be seen, so one outcome must come down to a few differences. `i < n` does
//! where `i <= n` is known: it fails just if `n`'s mark is at `i`.

use super::{Demand, Failure, NEAR, Planned, Planner, near};
use crate::codegen::representation::cursor::action::Landmark;
use crate::flow::analysis::{Interval, Node, Term};
use crate::flow::lanes::Records;
use crate::flow::{BlockId, Exit, Test};

/// Each is a branch of its own.
const MOST_PROBES: i64 = 3;

impl Planner<'_> {
    pub(super) fn compare(&mut self, test: Test, yes: BlockId, no: BlockId) -> Planned<Exit> {
        let comparison = self.zones.integers.comparison(&test, &self.zone).ok_or(Failure::Lost)?;
        let (left, right) = (comparison.left, comparison.right);
        let possible = self.zone.difference(left, right);
        let outcomes = [(&comparison.holds[..], yes, no), (&comparison.fails()[..], no, yes)]
            .map(|(parts, found, missed)| Some((few_values(parts, possible)?, found, missed)));
        let (differences, found, missed) =
            outcomes.into_iter().flatten().min_by_key(|it| it.0.len()).ok_or(Failure::Lost)?;
        for difference in differences {
            let (left, right) = (left, right.plus(difference));
            let probe = self.probe(left, right).or_else(|| self.probe(right, left));
            let (landmark, record) =
                probe.ok_or_else(|| self.out_of_reach(comparison.left, comparison.right))?;
            self.plan.landmarks.insert(landmark);
            self.block.probes.push((landmark, record, found));
        }
        Ok(Exit::Goto(missed))
    }

    /// The landmark that is at some record just if `here`, which is near the head, equals `there`.
    fn probe(&self, here: Term, there: Term) -> Option<(Landmark, Records)> {
        let zone = &self.zone;
        // Where `base` would be if the two were equal.
        let place_of = |base: Term| Some(here.plus(-zone.difference(there, base).constant()?));
        let mark = |var| Some((Landmark::Mark(var), near(zone, place_of(Term::from(var))?)?));
        let blank = |base: Term, least, most_above_top| {
            let place = place_of(base)?;
            let is_only_blank = zone.interval(place).least >= least
                && zone.difference(place, Node::Top).most <= most_above_top;
            Some((Landmark::Blank, near(zone, place)?))
                .filter(|_| self.rules.has_blanks && is_only_blank)
        };
        let home = || Some((Landmark::Home, near(zone, place_of(Term::constant(-1))?)?));
        (blank(Node::Top.into(), 0, 0).or_else(|| blank(Term::constant(-1), -1, -1)))
            .or_else(|| self.marked.iter().find_map(mark))
            .or_else(home)
    }

    fn out_of_reach(&self, left: Term, right: Term) -> Failure {
        let is_marked =
            |term: &Term| matches!(term.node, Node::Var(var) if self.marked.contains(var));
        let is_at_head = |term: Term| {
            self.zone.difference(term, Node::Head).constant().is_some_and(|it| it.abs() <= NEAR)
        };
        if is_at_head(left) || (is_at_head(right) && right.node != Node::Zero) {
            return Failure::Lost;
        }
        let term = [left, right].into_iter().find(is_marked).unwrap_or(left);
        Failure::Demand(Demand { point: self.point, term, is_first: false })
    }
}

/// The possible values among these parts, if they are few.
fn few_values(parts: &[Interval], possible: Interval) -> Option<Vec<i64>> {
    let clipped = parts.iter().map(|it| it.least.max(possible.least)..=it.most.min(possible.most));
    let values: Vec<_> = clipped.flatten().take(MOST_PROBES as usize + 1).collect();
    (values.len() as i64 <= MOST_PROBES).then_some(values)
}
