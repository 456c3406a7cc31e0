//! Running both programs on a real input and judging the result.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::ControlFlow;

use super::side::{Observation, Patience, Side};
use super::trace::{Coverage, Trace};
use super::{Comparand, Options};
use crate::behaviour::{Agreement, Behaviour};

/// Beyond this many, inputs are not remembered, and only enumerated ones are counted.
const MAX_REMEMBERED: usize = 1 << 22;
/// Work is counted in traced steps. These rough ratios of run times estimate an untraced run: what
/// it costs to start, and how many times faster it goes.
const WORK_PER_RUN: u64 = 200;
const UNTRACED_SPEEDUP: u64 = 8;
/// What a run costs that goes on to a short limit.
const WORK_PER_LIMIT: u64 = 200_000;

/// An input, and what each program does on it.
#[derive(Debug)]
pub struct Evidence {
    pub input: Vec<u8>,
    pub behaviours: [Behaviour; 2],
    /// For a difference, whether the reference interpreters were fast enough to show it too.
    pub is_confirmed: bool,
}

impl Evidence {
    /// How many bytes of output the two runs have in common.
    pub fn agreed_bytes(&self) -> usize {
        self.behaviours[0].common_length(&self.behaviours[1])
    }
}

pub struct Pair<'a> {
    options: &'a Options,
    pub sides: [Side<'a>; 2],
    /// The fingerprints of the inputs that were run at all, and of those that were traced.
    tried: HashSet<u64>,
    traced: HashSet<u64>,
    /// How many different inputs have been run.
    pub inputs: u64,
    /// The first input on which a limit prevented a judgement.
    pub undecided: Option<Evidence>,
    /// An estimate of the time spent, which is the same on every machine.
    pub work: u64,
    /// Totals over the traced runs.
    traced_steps: u64,
    traced_bytes: u64,
}

/// A hash with a fixed key, so that every search takes the same course.
pub fn fingerprint(value: &(impl Hash + ?Sized)) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl<'a> Pair<'a> {
    pub fn new(programs: [Comparand<'a>; 2], options: &'a Options) -> Self {
        let sides = programs.map(|program| Side::new(program, options));
        let (tried, traced, undecided) = Default::default();
        Self {
            options,
            sides,
            tried,
            traced,
            inputs: 0,
            undecided,
            work: 0,
            traced_steps: 0,
            traced_bytes: 0,
        }
    }

    pub fn coverage(&self) -> [Coverage; 2] {
        self.sides.each_ref().map(Side::coverage)
    }

    /// Runs an input at full speed, and says whether a longer one could turn out otherwise.
    pub fn run(&mut self, input: &[u8], is_enumerated: bool) -> ControlFlow<Evidence, bool> {
        self.count(input, is_enumerated);
        let runs = self.observe(input, Patience::Short);
        self.judge(input, runs)
    }

    /// Runs a long input, and says whether it could be judged. A program may well be too slow for
    /// it, so a limit here does not stand in the way of a verdict.
    pub fn run_long(&mut self, input: &[u8]) -> ControlFlow<Evidence, bool> {
        let mut runs = self.observe(input, Patience::Short);
        self.pursue(input, &mut runs, Patience::Short);
        for index in 0..runs.len() {
            let is_open = self.agreement(&runs) == Agreement::Unknown && self.undecided.is_none();
            if is_open && runs[index].behaviour.end.is_limit() {
                runs[index] = self.sides[index].run(input, Patience::Full);
            }
        }
        if self.agreement(&runs) == Agreement::Unknown {
            self.work += self.options.max_rounds;
            return ControlFlow::Continue(false);
        }
        self.count(input, false);
        self.judge(input, runs).map_continue(|_| true)
    }

    /// Runs an input step by step, unless it has been traced before.
    pub fn trace(&mut self, input: &[u8]) -> ControlFlow<Evidence, Option<[Trace; 2]>> {
        self.work += WORK_PER_RUN;
        if self.traced.len() < MAX_REMEMBERED && !self.traced.insert(fingerprint(input)) {
            return ControlFlow::Continue(None);
        }
        self.count(input, false);
        let [first, second] = self.sides.each_mut().map(|side| side.trace(input));
        self.work += first.1.steps + second.1.steps;
        self.traced_steps += first.1.steps + second.1.steps;
        self.traced_bytes += first.1.read.max(second.1.read) as u64 + 1;
        self.judge(input, [first.0, second.0])?;
        ControlFlow::Continue(Some([first.1, second.1]))
    }

    /// Runs an input without counting it.
    pub fn difference(&mut self, input: &[u8]) -> Option<Evidence> {
        let runs = self.observe(input, Patience::Short);
        self.judge(input, runs).break_value()
    }

    /// Holds a difference to the reference interpreters. `None` if they contradict it.
    pub fn confirm(&self, evidence: Evidence) -> Option<Evidence> {
        let steps = self.options.max_steps.unwrap_or(self.options.max_rounds);
        let output = evidence.agreed_bytes() + 1;
        let [first, second] = [0, 1].map(|index| {
            self.sides[index].replay(&evidence.input, &evidence.behaviours[index], steps, output)
        });
        match self.options.agreement([&first, &second]) {
            Agreement::Different => Some(Evidence { is_confirmed: true, ..evidence }),
            Agreement::Unknown => Some(evidence),
            Agreement::Same => None,
        }
    }

    fn observe(&mut self, input: &[u8], patience: Patience) -> [Observation; 2] {
        let steps_per_byte = self.traced_steps / self.traced_bytes.max(1);
        let bytes = input.len() as u64 + 1;
        self.work += WORK_PER_RUN + bytes + bytes * steps_per_byte / UNTRACED_SPEEDUP;
        self.sides.each_mut().map(|side| side.run(input, patience))
    }

    fn count(&mut self, input: &[u8], is_enumerated: bool) {
        let is_new = if self.tried.len() < MAX_REMEMBERED {
            self.tried.insert(fingerprint(input))
        } else {
            is_enumerated && !self.tried.contains(&fingerprint(input))
        };
        self.inputs += u64::from(is_new);
    }

    fn agreement(&self, runs: &[Observation; 2]) -> Agreement {
        self.options.agreement(runs.each_ref().map(|run| &run.behaviour))
    }

    fn pursue(&mut self, input: &[u8], runs: &mut [Observation; 2], patience: Patience) {
        for index in 0..runs.len() {
            if runs[index].behaviour.end.is_open() && self.agreement(runs) == Agreement::Unknown {
                self.work += WORK_PER_LIMIT;
                self.sides[index].pursue(input, &mut runs[index], patience);
            }
        }
    }

    fn judge(&mut self, input: &[u8], mut runs: [Observation; 2]) -> ControlFlow<Evidence, bool> {
        self.pursue(input, &mut runs, Patience::Short);
        // Once a run has used up the full limit, no run can show that the programs are the same.
        // To find a difference it is then better to try many inputs than to wait on each.
        if self.undecided.is_none() {
            self.pursue(input, &mut runs, Patience::Full);
        }
        let (agreement, starved) = (self.agreement(&runs), runs.iter().any(|run| run.starved));
        let evidence = || {
            let behaviours = runs.map(|run| run.behaviour);
            Evidence { input: input.to_vec(), behaviours, is_confirmed: false }
        };
        match agreement {
            Agreement::Different => return ControlFlow::Break(evidence()),
            Agreement::Unknown => _ = self.undecided.get_or_insert_with(evidence),
            Agreement::Same => {}
        }
        ControlFlow::Continue(starved)
    }
}
