//! Running both programs on an input and judging the result.

use std::ops::ControlFlow;

use fxhash::FxHashSet;
use tapesmith_passes::brainfuck::dialect::Dialect;

use super::side::{Observation, Patience, Side};
use super::trace::{Coverage, Trace};
use super::{Comparand, Options};
use crate::behaviour::{Agreement, Behaviour};

/// Beyond this many, inputs are not remembered, and only enumerated ones are counted.
const MAX_REMEMBERED: usize = 1 << 22;

/// An input, and what each program does on it.
#[derive(Debug)]
pub struct Evidence {
    pub input: Vec<u8>,
    pub behaviours: [Behaviour; 2],
}

pub struct Pair<'a> {
    programs: [Comparand<'a>; 2],
    dialect: Dialect,
    sides: [Side<'a>; 2],
    /// The hashes of the inputs that were run at all, and of those that were traced.
    tried: FxHashSet<u64>,
    traced: FxHashSet<u64>,
    inputs: u64,
    undecided: Option<Evidence>,
}

impl<'a> Pair<'a> {
    pub fn new(programs: [Comparand<'a>; 2], options: &Options) -> Self {
        let sides = programs.map(|program| Side::new(program, options));
        let (tried, traced) = Default::default();
        Self {
            programs,
            dialect: options.dialect,
            sides,
            tried,
            traced,
            inputs: 0,
            undecided: None,
        }
    }

    pub fn programs(&self) -> ([Comparand<'a>; 2], Dialect) {
        (self.programs, self.dialect)
    }

    /// How many different inputs have been run.
    pub fn inputs(&self) -> u64 {
        self.inputs
    }

    pub fn coverage(&self) -> [Coverage; 2] {
        self.sides.each_ref().map(Side::coverage)
    }

    /// The first input on which a limit prevented a judgement.
    pub fn take_undecided(&mut self) -> Option<Evidence> {
        self.undecided.take()
    }

    /// Runs an input at full speed, and says whether a longer one could turn out otherwise.
    pub fn run(&mut self, input: &[u8], is_enumerated: bool) -> ControlFlow<Evidence, bool> {
        self.count(input, is_enumerated);
        let observations = self.sides.each_mut().map(|side| side.run(input, Patience::Little));
        self.judge(input, observations)
    }

    /// Runs an input step by step, unless it has been traced before.
    pub fn trace(&mut self, input: &[u8]) -> ControlFlow<Evidence, Option<[Trace; 2]>> {
        if self.traced.len() < MAX_REMEMBERED && !self.traced.insert(fxhash::hash64(input)) {
            return ControlFlow::Continue(None);
        }
        self.count(input, false);
        let [first, second] = self.sides.each_mut().map(|side| side.trace(input));
        self.judge(input, [first.0, second.0])?;
        ControlFlow::Continue(Some([first.1, second.1]))
    }

    pub fn difference(&mut self, input: &[u8]) -> Option<Evidence> {
        let observations = self.sides.each_mut().map(|side| side.run(input, Patience::Little));
        self.judge(input, observations).break_value()
    }

    fn count(&mut self, input: &[u8], is_enumerated: bool) {
        let hash = fxhash::hash64(input);
        let is_new = if self.tried.len() < MAX_REMEMBERED {
            self.tried.insert(hash)
        } else {
            is_enumerated && !self.tried.contains(&hash)
        };
        self.inputs += u64::from(is_new);
    }

    /// Once a run has used up the full limit the programs cannot be called the same, and to go on
    /// looking for a difference it is better to try many inputs than to wait on each.
    fn judge(&mut self, input: &[u8], mut runs: [Observation; 2]) -> ControlFlow<Evidence, bool> {
        let agreement = |runs: &[Observation; 2]| runs[0].behaviour.compare(&runs[1].behaviour);
        for index in 0..runs.len() {
            let is_open = agreement(&runs) == Agreement::Unknown && self.undecided.is_none();
            if is_open && runs[index].behaviour.end.is_limit() {
                runs[index] = self.sides[index].run(input, Patience::Full);
            }
        }
        let (agreement, starved) = (agreement(&runs), runs.iter().any(|run| run.starved));
        let evidence =
            || Evidence { input: input.to_vec(), behaviours: runs.map(|run| run.behaviour) };
        match agreement {
            Agreement::Different => return ControlFlow::Break(evidence()),
            Agreement::Unknown => _ = self.undecided.get_or_insert_with(evidence),
            Agreement::Same => {}
        }
        ControlFlow::Continue(starved)
    }
}
