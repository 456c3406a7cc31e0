//! Carrying out the debugger's commands.

use std::collections::BTreeMap;

use tapesmith_vm::source::Number;

use super::command::HELP;
use super::timeline::Timeline;
use super::{Command, Probe, Target, View};

const LIST_CONTEXT: usize = 5;
/// How much new output a stop shows; `output` shows it all.
const OUTPUT_SHOWN: usize = 2000;

enum Stop {
    Breakpoint(usize),
    Watch { name: String, probe: Probe, last: Number },
}

pub struct Session<'a, T> {
    timeline: Timeline<T>,
    view: View<'a>,
    /// By the numbers that `delete` takes.
    stops: BTreeMap<u64, Stop>,
    stops_made: u64,
    /// Asked after each step whether to stop the run.
    interrupted: Box<dyn FnMut() -> bool + 'a>,
}

impl<'a, T: Target> Session<'a, T> {
    pub fn new(target: T, view: View<'a>, input: Vec<u8>) -> Self {
        let (timeline, stops) = (Timeline::new(target, input), BTreeMap::new());
        Self { timeline, view, stops, stops_made: 0, interrupted: Box::new(|| false) }
    }

    /// From now on a run stops after any step at which `interrupted` says so.
    pub fn stop_when(&mut self, interrupted: impl FnMut() -> bool + 'a) {
        self.interrupted = Box::new(interrupted);
    }

    /// Gives the answer, in whole lines, or what is wrong with the command.
    pub fn execute(&mut self, command: &Command) -> Result<String, String> {
        let target = self.timeline.target();
        Ok(match command {
            Command::Step(count) => self.forward(*count, |_| Box::new(|_| true)),
            Command::Next(count) => self.forward(*count, T::next_goal),
            Command::Continue => self.forward(1, |_| Box::new(|_| false)),
            Command::Back(count) => self.go_to(self.timeline.time().saturating_sub(*count), ""),
            Command::ReverseContinue => self.backward(),
            Command::Restart => self.go_to(0, ""),
            Command::Break(place) => self.break_at(self.view.find(place)?),
            Command::Watch(name) => {
                let probe = target.probe(name)?;
                self.add(Stop::Watch { name: name.clone(), probe, last: target.value(probe) })
            }
            Command::Delete(None) => {
                self.stops.clear();
                String::new()
            }
            Command::Delete(Some(number)) => {
                self.stops
                    .remove(number)
                    .ok_or(format!("there is no breakpoint or watch {number}"))?;
                String::new()
            }
            Command::Info if self.stops.is_empty() => "no breakpoints or watches\n".into(),
            Command::Info => self.stops.keys().map(|&number| self.describe(number)).collect(),
            Command::Print(name) => format!("{name} = {}\n", target.value(target.probe(name)?)),
            Command::Dump => target.dump(),
            Command::List => self.view.show(target.position(), LIST_CONTEXT),
            Command::Output => output_text(self.timeline.output()),
            Command::Help => HELP.into(),
            Command::Quit => String::new(),
        })
    }

    /// Where the program is, and its registers or nearby cells.
    pub fn place(&self) -> String {
        let (target, time) = (self.timeline.target(), self.timeline.time());
        let (name, line) =
            (self.view.name(target.position()), self.view.show(target.position(), 0));
        let ending = target.ending().map(|ending| format!("the program {ending}\n"));
        format!("{}step {time} at {name}\n{line}{}", ending.unwrap_or_default(), target.summary())
    }

    pub fn break_at(&mut self, position: usize) -> String {
        self.add(Stop::Breakpoint(position))
    }

    fn add(&mut self, stop: Stop) -> String {
        self.stops_made += 1;
        self.stops.insert(self.stops_made, stop);
        self.describe(self.stops_made)
    }

    fn describe(&self, number: u64) -> String {
        match &self.stops[&number] {
            Stop::Breakpoint(at) => format!("breakpoint {number} at {}\n", self.view.name(*at)),
            Stop::Watch { name, last, .. } => format!("watch {number}: {name} = {last}\n"),
        }
    }

    /// Runs until `count` goals in a row are reached, or something stops the run sooner.
    fn forward(&mut self, count: u64, next_goal: impl Fn(&T) -> Box<dyn Fn(&T) -> bool>) -> String {
        let written = self.timeline.output().len();
        let (mut left, mut goal) = (count, next_goal(self.timeline.target()));
        let mut reasons = String::new();
        while left > 0 && reasons.is_empty() && self.timeline.target().ending().is_none() {
            self.timeline.step();
            reasons = self.changes() + &self.breakpoints();
            if (self.interrupted)() {
                reasons += "interrupted\n";
            }
            if goal(self.timeline.target()) {
                (left, goal) = (left - 1, next_goal(self.timeline.target()));
            }
        }
        let new = &self.timeline.output()[written..];
        let cut = new.len().saturating_sub(OUTPUT_SHOWN);
        let note =
            if cut > 0 { format!("({cut} bytes of output not shown)\n") } else { String::new() };
        note + &output_text(&new[cut..]) + &reasons + &self.place()
    }

    /// Replays one stretch between checkpoints after another, latest first, until one has a stop.
    fn backward(&mut self) -> String {
        let mut end = self.timeline.time();
        while let Some(start) = self.timeline.checkpoint_before(end) {
            self.timeline.go_to(start);
            self.changes();
            let mut latest = None;
            for time in start..end {
                let breakpoints = self.breakpoints();
                self.timeline.step();
                let reasons = self.changes() + &breakpoints;
                if (self.interrupted)() {
                    return self.go_to(end, "interrupted\n");
                } else if !reasons.is_empty() {
                    latest = Some((time, reasons));
                }
            }
            if let Some((time, reasons)) = latest {
                return self.go_to(time, &reasons);
            }
            end = start;
        }
        self.go_to(0, "")
    }

    fn go_to(&mut self, time: u64, reasons: &str) -> String {
        self.timeline.go_to(time);
        self.changes();
        reasons.to_owned() + &self.place()
    }

    /// A line for each breakpoint at the current position.
    fn breakpoints(&self) -> String {
        let here = self.timeline.target().position();
        let hit = self
            .stops
            .iter()
            .filter(|(_, stop)| matches!(stop, Stop::Breakpoint(at) if *at == here));
        hit.map(|(number, _)| format!("breakpoint {number}\n")).collect()
    }

    /// Brings the watches up to date, with a line for each that has changed.
    fn changes(&mut self) -> String {
        let mut lines = String::new();
        for (number, stop) in &mut self.stops {
            let Stop::Watch { name, probe, last } = stop else { continue };
            let old = std::mem::replace(last, self.timeline.target().value(*probe));
            if old != *last {
                lines += &format!("watch {number}: {name} changes from {old} to {last}\n");
            }
        }
        lines
    }
}

fn output_text(bytes: &[u8]) -> String {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    lines.map(|line| format!("output: \"{}\"\n", line.escape_ascii())).collect()
}
