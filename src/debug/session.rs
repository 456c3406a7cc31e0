//! Carrying out the debugger's commands.

use super::command::HELP;
use super::condition::Condition;
use super::stops::{Stops, Trigger};
use super::timeline::Timeline;
use super::{Command, Stopped, Target, View, constant};

/// How many lines `list` shows on either side of the current one.
const LIST_CONTEXT: usize = 5;
/// How many bytes a stop shows of new output, and `input` of the input that is left.
const BYTES_SHOWN: usize = 2000;

pub struct Session<'a, T> {
    timeline: Timeline<T>,
    view: View<'a>,
    stops: Stops,
    /// Asked after each step whether to stop the run.
    interrupted: Box<dyn FnMut() -> bool + 'a>,
    was_refused_memory: bool,
}

impl<'a, T: Target> Session<'a, T> {
    pub fn new(target: T, view: View<'a>, input: Vec<u8>) -> Self {
        let (timeline, stops) = (Timeline::new(target, input), Stops::default());
        Self { timeline, view, stops, interrupted: Box::new(|| false), was_refused_memory: false }
    }

    /// From now on a run stops after any step at which `interrupted` says so.
    pub fn stop_when(&mut self, interrupted: impl FnMut() -> bool + 'a) {
        self.interrupted = Box::new(interrupted);
    }

    /// Whether any run so far ended because the system refused memory.
    pub fn was_refused_memory(&self) -> bool {
        self.was_refused_memory
    }

    /// Gives the answer, in whole lines, or what is wrong with the command.
    pub fn execute(&mut self, command: &Command) -> Result<String, String> {
        let target = self.timeline.target();
        let parse = |text: &Option<String>| {
            text.as_ref().map(|text| Condition::parse(text, target)).transpose()
        };
        Ok(match command {
            Command::Step(count) => self.forward(*count, |_| Box::new(|_| true)),
            Command::Next(count) => self.forward(*count, T::next_goal),
            Command::Continue => self.forward(1, |_| Box::new(|_| false)),
            Command::Back(count) => self.go_to(self.timeline.time().saturating_sub(*count), ""),
            Command::ReverseContinue => self.backward(),
            Command::Restart => {
                self.timeline.forget_edits_from(0);
                self.go_to(0, "")
            }
            Command::Break { place, condition } => {
                let trigger = Trigger::Position(self.view.find(place)?);
                self.stops.add(trigger, parse(condition)?, &self.view)
            }
            Command::Watch { name, condition } => {
                let probe = target.probe(name)?;
                let trigger =
                    Trigger::Change { name: name.clone(), probe, last: target.value(probe) };
                self.stops.add(trigger, parse(condition)?, &self.view)
            }
            Command::Delete(number) => self.stops.delete(*number).map(|()| String::new())?,
            Command::Info => self.stops.list(&self.view),
            Command::Print(name) => format!("{name} = {}\n", target.value(target.probe(name)?)),
            Command::Set { name, value } => self.set(name, value)?,
            Command::Dump => target.dump(),
            Command::List => self.view.show(target.position(), LIST_CONTEXT),
            Command::Input => self.input_left(),
            Command::Output => self.output_since(0, usize::MAX),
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
        self.stops.add(Trigger::Position(position), None, &self.view)
    }

    fn set(&mut self, name: &str, value: &str) -> Result<String, String> {
        let target = self.timeline.target();
        let probe = target.probe(name)?;
        let value =
            constant(value).ok_or(format!("`{value}` is neither a number nor a character"))?;
        if matches!(target.ending(), Some(ending) if ending != Stopped::Finished) {
            return Err("the program has stopped for good; go `back` first".into());
        }
        self.timeline.edit(probe, value)?;
        let target = self.timeline.target();
        self.stops.changes(target);
        Ok(format!("{name} = {}\n{}", target.value(probe), target.summary()))
    }

    /// Runs until `count` goals in a row are reached, or something stops the run sooner.
    fn forward(&mut self, count: u64, next_goal: impl Fn(&T) -> Box<dyn Fn(&T) -> bool>) -> String {
        let written = self.timeline.progress().written;
        let (mut left, mut goal) = (count, next_goal(self.timeline.target()));
        let mut reasons = String::new();
        while left > 0 && reasons.is_empty() && self.timeline.target().ending().is_none() {
            self.timeline.step();
            let target = self.timeline.target();
            reasons = self.stops.changes(target) + &self.stops.breakpoints(target);
            if (self.interrupted)() {
                reasons += "interrupted\n";
            }
            if goal(target) {
                (left, goal) = (left - 1, next_goal(target));
            }
        }
        self.was_refused_memory |= self.timeline.target().ending() == Some(Stopped::OutOfMemory);
        self.output_since(written, BYTES_SHOWN) + &reasons + &self.place()
    }

    /// Replays one stretch between checkpoints after another, latest first, until one has a stop.
    fn backward(&mut self) -> String {
        let mut end = self.timeline.time();
        while let Some(start) = self.timeline.checkpoint_before(end) {
            self.timeline.go_to(start);
            self.stops.changes(self.timeline.target());
            let mut latest = None;
            for time in start..end {
                let breakpoints = self.stops.breakpoints(self.timeline.target());
                self.timeline.step();
                let reasons = self.stops.changes(self.timeline.target()) + &breakpoints;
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

    /// Going back past a `set` undoes it for good.
    fn go_to(&mut self, time: u64, reasons: &str) -> String {
        self.timeline.forget_edits_from(time + 1);
        self.timeline.go_to(time);
        self.stops.changes(self.timeline.target());
        reasons.to_owned() + &self.place()
    }

    /// At most `limit` bytes from the end of what came after the first `start` bytes of output.
    fn output_since(&self, start: u64, limit: usize) -> String {
        let progress = self.timeline.progress();
        let (new, kept) = (progress.written - start, &progress.latest_output);
        let shown = new.min(limit.min(kept.len()) as u64);
        let note = (shown < new).then(|| format!("({} bytes of output not shown)\n", new - shown));
        note.unwrap_or_default() + &quoted_lines("output", &kept[kept.len() - shown as usize..])
    }

    fn input_left(&self) -> String {
        let left = self.timeline.input_left();
        let (shown, rest) = left.split_at(left.len().min(BYTES_SHOWN));
        match (shown.len(), rest.len()) {
            (0, _) => "no input is left\n".into(),
            (_, 0) => quoted_lines("input", shown),
            (_, more) => format!("{}({more} more bytes of input)\n", quoted_lines("input", shown)),
        }
    }
}

fn quoted_lines(title: &str, bytes: &[u8]) -> String {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    lines.map(|line| format!("{title}: \"{}\"\n", line.escape_ascii())).collect()
}
