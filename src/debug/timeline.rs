//! Going back in time, by running forward again from a saved state.

use super::{Cursors, Streams, Target};

/// When there are this many checkpoints, every other one goes, so memory stays bounded.
const MAX_CHECKPOINTS: usize = 16;
const FIRST_INTERVAL: u64 = 1 << 10;
/// After a long way round, the next this many steps back are quick.
const SHORT_WAY: u64 = 1 << 16;

#[derive(Clone)]
struct Moment<T> {
    target: T,
    time: u64,
    cursors: Cursors,
}

pub struct Timeline<T> {
    now: Moment<T>,
    /// One at each multiple of `interval` that has been reached.
    checkpoints: Vec<Moment<T>>,
    interval: u64,
    /// A little before the place last gone back to.
    nearby: Option<Moment<T>>,
    input: Vec<u8>,
    output: Vec<u8>,
}

impl<T: Target> Timeline<T> {
    pub fn new(target: T, input: Vec<u8>) -> Self {
        let now = Moment { target, time: 0, cursors: Cursors::default() };
        let checkpoints = vec![now.clone()];
        Self { now, checkpoints, interval: FIRST_INTERVAL, nearby: None, input, output: Vec::new() }
    }

    pub fn target(&self) -> &T {
        &self.now.target
    }

    /// How many steps lie behind.
    pub fn time(&self) -> u64 {
        self.now.time
    }

    /// What has been written by now.
    pub fn output(&self) -> &[u8] {
        &self.output[..self.now.cursors.written]
    }

    pub fn step(&mut self) {
        let Moment { target, time, cursors } = &mut self.now;
        target.step(&mut Streams { input: &self.input, output: &mut self.output, cursors });
        *time += 1;
        if *time == self.interval * self.checkpoints.len() as u64 {
            self.checkpoints.push(self.now.clone());
            if self.checkpoints.len() == MAX_CHECKPOINTS {
                self.interval *= 2;
                self.checkpoints.retain(|checkpoint| checkpoint.time % self.interval == 0);
            }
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
        while self.now.time < time {
            self.step();
            if time - self.now.time == SHORT_WAY {
                self.nearby = Some(self.now.clone());
            }
        }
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
            (now.target().position(), now.target().dump(), now.output().to_vec())
        };
        let mut past = Vec::new();
        for time in [0, 1, 1024, 40_000, 1_048_575, 1_048_576, 1_150_000, 1_150_001, 1_200_000] {
            (timeline.time()..time).for_each(|_| timeline.step());
            past.push((time, state(&timeline)));
        }
        assert!(timeline.checkpoints.len() < MAX_CHECKPOINTS);
        for (time, expected) in past.iter().rev().chain(&past) {
            timeline.go_to(*time);
            assert!(state(&timeline) == *expected, "at {time}");
        }
    }
}
