//! Compares positions by looking for a landmark near the head.
//!
//! A mark shows only equality, so one outcome must come down to a few differences. `i < n` does
//! where `i <= n` is known: it fails just if `n`'s mark is at `i`. The ends of the data need no such
//! bound, since all elements beyond them are blank.

use super::{Demand, Failure, NEAR, Planned, Planner, near};
use crate::codegen::representation::cursor::action::Landmark;
use crate::flow::analysis::{Interval, Node, Term};
use crate::flow::lanes::Records;
use crate::flow::{BlockId, Exit, Test};

/// Each is a branch of its own.
const MOST_PROBES: usize = 3;

impl Planner<'_> {
    pub(super) fn compare(&mut self, test: Test, yes: BlockId, no: BlockId) -> Planned<Exit> {
        let comparison = self.zones.integers.comparison(&test, &self.zone).ok_or(Failure::Lost)?;
        let (left, right) = (comparison.left, comparison.right);
        let possible = self.zone.difference(left, right);
        let [holds, fails] = comparison.outcomes(possible);
        let outcomes = [(holds, yes, no), (fails, no, yes)];
        for (parts, found, missed) in &outcomes {
            if let [only] = parts[..]
                && let Some(record) = (self.past_the_end(left, right, only))
                    .or_else(|| self.past_the_end(right, left, only.negated()))
                    .or_else(|| self.before_the_start(left, right, only))
            {
                self.plan.landmarks.insert(Landmark::Blank);
                self.block.probes.push((Landmark::Blank, record, *found));
                return Ok(Exit::Goto(*missed));
            }
        }
        let few = outcomes.into_iter().filter_map(|it| Some((few_values(&it.0)?, it.1, it.2)));
        let (differences, found, missed) = few.min_by_key(|it| it.0.len()).ok_or(Failure::Lost)?;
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

    /// The record that is blank just if `here - end` is within these differences.
    fn past_the_end(&self, here: Term, end: Term, differences: Interval) -> Option<Records> {
        let zone = &self.zone;
        (self.rules.has_blanks && differences.most == zone.difference(here, end).most)
            .then_some(())?;
        let place = here.plus(-differences.least - zone.difference(end, Node::Top).constant()?);
        near(zone, place).filter(|_| self.index(place).least >= 0)
    }

    /// The same for a term at a known address, and differences with no lower end.
    fn before_the_start(&self, here: Term, start: Term, differences: Interval) -> Option<Records> {
        let zone = &self.zone;
        (self.rules.has_blanks && differences.least == zone.difference(here, start).least)
            .then_some(())?;
        let place = here.plus(-differences.most - self.index(start).constant()? - 1);
        near(zone, place).filter(|_| zone.difference(place, Node::Top).most < 0)
    }

    /// The landmark that is at some record just if `here`, which is near the head, equals `there`.
    fn probe(&self, here: Term, there: Term) -> Option<(Landmark, Records)> {
        let zone = &self.zone;
        // Where `base` would be if the two were equal.
        let place_of = |base: Term| Some(here.plus(-zone.difference(there, base).constant()?));
        let mark = |var| Some((Landmark::Mark(var), near(zone, place_of(Term::from(var))?)?));
        let before_first = place_of(self.rules.base.plus(-1));
        let is_only_blank = |&place: &Term| {
            self.rules.has_blanks
                && self.index(place).least >= -1
                && zone.difference(place, Node::Top).most < 0
        };
        let blank = before_first.filter(is_only_blank).and_then(|place| near(zone, place));
        let home = || Some((Landmark::Home, near(zone, before_first?)?));
        let at_end = || self.past_the_end(here, there, Interval::exactly(0));
        (blank.or_else(at_end).map(|record| (Landmark::Blank, record)))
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

/// The values of these parts, if they are few.
fn few_values(parts: &[Interval]) -> Option<Vec<i64>> {
    let all = parts.iter().flat_map(|it| it.least..=it.most);
    let values: Vec<_> = all.take(MOST_PROBES + 1).collect();
    (values.len() <= MOST_PROBES).then_some(values)
}
