//! Breakpoints and watches.

use std::collections::BTreeMap;

use tapesmith_vm::source::Number;

use super::condition::Condition;
use super::{Probe, Target, View};

pub enum Trigger {
    /// The instruction or command with this index is next.
    Position(usize),
    /// The value has changed since it was `last` looked at.
    Change { name: String, probe: Probe, last: Number },
}

struct Stop {
    trigger: Trigger,
    condition: Option<Condition>,
}

#[derive(Default)]
pub struct Stops {
    /// By the numbers that `delete` takes.
    stops: BTreeMap<u64, Stop>,
    made: u64,
}

impl Stops {
    /// Gives a line that describes the new stop.
    pub fn add(&mut self, trigger: Trigger, condition: Option<Condition>, view: &View) -> String {
        let stop = Stop { trigger, condition };
        self.made += 1;
        let description = stop.describe(self.made, view);
        self.stops.insert(self.made, stop);
        description
    }

    /// Removes one stop, or all.
    pub fn delete(&mut self, number: Option<u64>) -> Result<(), String> {
        let Some(number) = number else {
            self.stops.clear();
            return Ok(());
        };
        let removed = self.stops.remove(&number).map(drop);
        removed.ok_or(format!("there is no breakpoint or watch {number}"))
    }

    pub fn list(&self, view: &View) -> String {
        if self.stops.is_empty() {
            return "no breakpoints or watches\n".into();
        }
        self.stops.iter().map(|(&number, stop)| stop.describe(number, view)).collect()
    }

    /// A line for each breakpoint that `target` is at.
    pub fn breakpoints(&self, target: &impl Target) -> String {
        let is_hit = |stop: &Stop| {
            matches!(stop.trigger, Trigger::Position(at) if at == target.position())
                && stop.condition.as_ref().is_none_or(|condition| condition.holds(target))
        };
        let hit = self.stops.iter().filter(|(_, stop)| is_hit(stop));
        hit.map(|(number, _)| format!("breakpoint {number}\n")).collect()
    }

    /// Brings the watches up to date, with a line for each that fires.
    pub fn changes(&mut self, target: &impl Target) -> String {
        let mut lines = String::new();
        for (number, Stop { trigger, condition }) in &mut self.stops {
            let Trigger::Change { name, probe, last } = trigger else { continue };
            let old = std::mem::replace(last, target.value(*probe));
            if old != *last && condition.as_ref().is_none_or(|condition| condition.holds(target)) {
                lines += &format!("watch {number}: {name} changes from {old} to {last}\n");
            }
        }
        lines
    }
}

impl Stop {
    fn describe(&self, number: u64, view: &View) -> String {
        let when = self.condition.as_ref().map_or(String::new(), |it| format!(" if {}", it.text));
        match &self.trigger {
            Trigger::Position(at) => format!("breakpoint {number} at {}{when}\n", view.name(*at)),
            Trigger::Change { name, last, .. } => {
                format!("watch {number}: {name} = {last}{when}\n")
            }
        }
    }
}
