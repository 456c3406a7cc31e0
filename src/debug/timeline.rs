//! Going back in time, by running forward again from a checkpoint.
//!
//! A run depends only on its input and on what `set` changed and when, so a replay is exact.

use tapesmith_vm::source::Number;

use super::streams::{Progress, Streams};
use super::{Probe, Target};

/// When there are this many checkpoints, every other one goes and their interval doubles.
const MAX_CHECKPOINTS: usize = 16;
/// A larger machine is not copied, so that the debugger needs little more memory than a run.
const MAX_CHECKPOINT_BYTES: usize = 4 << 20;
const FIRST_INTERVAL: u64 = 1 << 10;
/// A long replay leaves a checkpoint this many steps before its goal, for the next steps back.
const NEARBY_STEPS: u64 = 1 << 16;

#[derive(Clone)]
struct Moment<T> {
    target: T,
    time: u64,
    progress: Progress,
}

struct Edit {
    time: u64,
    probe: Probe,
    value: Number,
}

pub struct Timeline<T> {
    now: Moment<T>,
    /// At multiples of `interval`, each from before the edits of its time.
    checkpoints: Vec<Moment<T>>,
    interval: u64,
    /// See [`NEARBY_STEPS`].
    nearby: Option<Moment<T>>,
    /// In order of time.
    edits: Vec<Edit>,
    input: Vec<u8>,
}

impl<T: Target> Timeline<T> {
    pub fn new(target: T, input: Vec<u8>) -> Self {
        let now = Moment { target, time: 0, progress: Progress::default() };
        let checkpoints = vec![now.clone()];
        Self { now, checkpoints, interval: FIRST_INTERVAL, nearby: None, edits: Vec::new(), input }
    }

    pub fn target(&self) -> &T {
        &self.now.target
    }

    /// How many steps lie behind.
    pub fn time(&self) -> u64 {
        self.now.time
    }

    pub fn progress(&self) -> &Progress {
        &self.now.progress
    }

    pub fn input_left(&self) -> &[u8] {
        &self.input[self.now.progress.read..]
    }

    pub fn step(&mut self) {
        self.advance();
        self.replay_edits();
    }

    /// Changes a value now. No edit may lie in the future; see [`Self::forget_edits_from`].
    pub fn edit(&mut self, probe: Probe, value: Number) -> Result<(), String> {
        self.now.target.set(probe, &value)?;
        self.forget_checkpoints_after(self.now.time);
        self.edits.push(Edit { time: self.now.time, probe, value });
        Ok(())
    }

    /// Drops the edits made at `time` or later. [`Self::go_to`] must follow.
    pub fn forget_edits_from(&mut self, time: u64) {
        let forgotten = self.edits.split_off(self.edits.partition_point(|edit| edit.time < time));
        if let Some(first) = forgotten.first() {
            self.forget_checkpoints_after(first.time);
        }
    }

    /// The time of the last checkpoint before `time`.
    pub fn checkpoint_before(&self, time: u64) -> Option<u64> {
        self.checkpoints.iter().map(|checkpoint| checkpoint.time).rfind(|&saved| saved < time)
    }

    /// Goes to a time that has been reached before.
    pub fn go_to(&mut self, time: u64) {
        let saved = self.checkpoints.iter().chain(&self.nearby).filter(|saved| saved.time <= time);
        self.now = saved.max_by_key(|saved| saved.time).expect("time 0 is saved").clone();
        self.replay_edits();
        while self.now.time < time {
            self.advance();
            if time - self.now.time == NEARBY_STEPS {
                self.nearby = self.copy_if_small();
            }
            self.replay_edits();
        }
    }

    /// A step, and a checkpoint if one is due.
    fn advance(&mut self) {
        let Moment { target, time, progress } = &mut self.now;
        target.step(&mut Streams { input: &self.input, progress });
        *time += 1;
        if time.is_multiple_of(self.interval) && self.checkpoints.iter().all(|old| old.time < *time)
        {
            self.checkpoints.extend(self.copy_if_small());
            while self.checkpoints.len() == MAX_CHECKPOINTS {
                self.interval *= 2;
                self.checkpoints.retain(|checkpoint| checkpoint.time.is_multiple_of(self.interval));
            }
        }
    }

    fn replay_edits(&mut self) {
        for edit in self.edits.iter().filter(|edit| edit.time == self.now.time) {
            // It succeeded on this same state before.
            let _ = self.now.target.set(edit.probe, &edit.value);
        }
    }

    fn copy_if_small(&self) -> Option<Moment<T>> {
        (self.now.target.memory_bytes() <= MAX_CHECKPOINT_BYTES).then(|| self.now.clone())
    }

    fn forget_checkpoints_after(&mut self, time: u64) {
        self.checkpoints.retain(|checkpoint| checkpoint.time <= time);
        self.nearby.take_if(|nearby| nearby.time > time);
    }
}

#[cfg(test)]
mod tests {
    use tapesmith_passes::brainfuck::Code;
    use tapesmith_vm::Config;

    use super::*;
    use crate::debug::BrainfuckTarget;

    #[test]
    fn the_past_is_as_it_was() {
        let program = Code::parse(b"+[>,[>+.<-]>>+]").unwrap();
        let input = (0..=255).cycle().take(9999).collect();
        let mut timeline = Timeline::new(BrainfuckTarget::new(&program, &Config::default()), input);
        let state = |now: &Timeline<BrainfuckTarget>| {
            (now.target().position(), now.target().dump(), now.progress().latest_output.clone())
        };
        let mut past = Vec::new();
        for time in [0, 1, 1024, 40_000, 1_048_575, 1_048_576, 1_150_000, 1_150_001, 1_200_000] {
            (timeline.time()..time).for_each(|_| timeline.step());
            timeline.edit(Probe::Memory(-9), (time % 251).into()).unwrap();
            past.push((time, state(&timeline)));
        }
        assert!(timeline.checkpoints.len() < MAX_CHECKPOINTS);
        for (time, expected) in past.iter().rev().chain(&past) {
            timeline.go_to(*time);
            assert!(state(&timeline) == *expected, "at {time}");
        }
    }
}
