//! Searches the answers to the back end's questions for the shortest code, by annealing.
//!
//! The budget is counted in work, not time, so the result is the same on every machine.

use std::sync::Arc;

use fastrand::Rng;

use super::choices::Answers;
use super::emission::{Emission, Setting};
use super::place::{Hints, Placement, Schedule, Work, place};
use crate::flow::Flow;

/// What a trial gets for placing, besides the greedy start.
const TRIAL_WORK: Work = 12_000;
/// With a budget for fewer attempts, a restart would not even get back to where the search was.
const FEWEST_ATTEMPTS_TO_RESTART: usize = 200;
/// A restart gets this share of the budget, changes up to this many answers, and takes another
/// form of the program once in this many times.
const RESTART_DIVISOR: Work = 4;
const MOST_CHANGES: usize = 8;
const ALTERNATIVE_ODDS: usize = 3;
/// A restart seldom makes up more than this share of the length.
const NEAR_MISS_DIVISOR: usize = 12;
/// A sweep tries every change of one answer. More sweeps than this find nothing new.
const MOST_SWEEPS: usize = 24;
/// The loss in commands that the first sweeps accept for an answer, and for a placement: about
/// one clear, and one move of a value.
const ANSWER_TEMPERATURE: usize = 4;
const PLACEMENT_TEMPERATURE: u32 = 8;
/// With a budget for fewer attempts, a placement has no time to cool, and accepts no loss.
const FEWEST_ATTEMPTS_TO_HEAT: usize = 20;

#[derive(Clone)]
pub struct Attempt {
    pub emission: Arc<Emission>,
    pub placement: Placement,
}

#[derive(Clone)]
pub struct Search<'a> {
    flow: Arc<Flow>,
    /// Other forms of the same program, which looked less promising.
    alternatives: Vec<Arc<Flow>>,
    pub setting: Setting<'a>,
    rng: Rng,
    /// The work done so far.
    spent: Work,
    /// What the first attempt took; the others take about as much.
    attempt_work: Work,
    pub best: Attempt,
}

impl<'a> Search<'a> {
    /// Starts from the best guesses.
    pub fn new(flow: Flow, setting: Setting<'a>) -> Self {
        Self::with_answers(flow.into(), setting, Answers::default())
    }

    fn with_answers(flow: Arc<Flow>, setting: Setting<'a>, answers: Answers) -> Self {
        let emission = Arc::new(Emission::new(&flow, setting, answers));
        let schedule = Schedule { work: TRIAL_WORK, temperature: 0, seed: 0 };
        let placement =
            place(&emission.sketch, &Hints::default(), schedule, setting.starts_at_edge);
        let attempt_work = emission.work() + placement.work;
        Self {
            flow,
            alternatives: Vec::new(),
            setting,
            rng: Rng::with_seed(1),
            spent: 0,
            attempt_work,
            best: Attempt { emission, placement },
        }
    }

    pub fn length(&self) -> usize {
        self.best.placement.length
    }

    /// Keeps the forms of a search that did only a little worse, for restarts.
    pub fn keep_alternative(&mut self, loser: Self) {
        if loser.length() - loser.length() / NEAR_MISS_DIVISOR <= self.length() {
            self.alternatives.extend(loser.alternatives.into_iter().chain([loser.flow]));
        }
    }

    /// Restarts twice, each time with this budget, and keeps whatever is shorter.
    fn restart_twice(&mut self, work: Work) {
        let (one, other) = (self.rng.fork(), self.rng.fork());
        let found = rayon::join(|| self.restart(one, work), || self.restart(other, work));
        for mut search in <[_; 2]>::from(found) {
            if search.length() <= self.length() {
                std::mem::swap(self, &mut search);
                self.alternatives = search.alternatives;
                if let Some(alternative) =
                    self.alternatives.iter_mut().find(|it| Arc::ptr_eq(it, &self.flow))
                {
                    *alternative = search.flow;
                }
            }
        }
    }

    /// A restart that is kept whatever its length, unless the budget is too small for one.
    pub fn variant(&self, seed: u64, work: Work) -> Option<Self> {
        self.can_restart(work).then(|| self.restart(Rng::with_seed(seed), work / RESTART_DIVISOR))
    }

    fn can_restart(&self, work: Work) -> bool {
        work > self.attempt_work.saturating_mul(FEWEST_ATTEMPTS_TO_RESTART)
    }

    /// Annealing changes one answer at a time, and so stays near where it starts. This changes
    /// several, or takes another form, and places all cells afresh.
    fn restart(&self, mut rng: Rng, work: Work) -> Self {
        let mut pick = |count: usize| rng.u32(..count.max(1) as u32) as usize;
        let (flow, mut answers) =
            match self.alternatives.get(pick(ALTERNATIVE_ODDS * self.alternatives.len())) {
                Some(alternative) => (alternative, Answers::default()),
                None => (&self.flow, self.best.emission.answers.clone()),
            };
        let changes = self.best.emission.changes();
        for _ in 0..=pick(MOST_CHANGES) {
            answers.extend(changes.get(pick(changes.len())).copied());
        }
        let mut search = Self { rng, ..Self::with_answers(flow.clone(), self.setting, answers) };
        search.improve(work);
        search
    }

    /// Runs two searches side by side, each with this budget, and goes on with the better.
    pub fn improve_twice(&mut self, work: Work) {
        let mut twin = Self { rng: self.rng.fork(), ..self.clone() };
        rayon::join(|| self.improve(work), || twin.improve(work));
        if twin.length() < self.length() {
            self.best = twin.best;
        }
        if self.can_restart(work) {
            self.restart_twice(work / RESTART_DIVISOR);
        }
    }

    /// Alternates between changing answers, which gets two thirds of the budget, and placing
    /// afresh. It accepts ever smaller losses.
    pub fn improve(&mut self, work: Work) {
        let sweep_work = (self.best.emission.changes().len() + 1).saturating_mul(self.attempt_work);
        let work = work.min(sweep_work.saturating_mul(MOST_SWEEPS));
        // The first sweep tries the most important topics first, since it may not get far.
        let sweeps = (work * 2 / 3 / sweep_work).max(1);
        let mut current = self.best.clone();
        for sweep in 0..sweeps {
            let temperature =
                if sweep == 0 { 0 } else { ANSWER_TEMPERATURE * (sweeps - 1 - sweep) / sweeps };
            if sweep + 1 == sweeps {
                current = self.best.clone();
            }
            let deadline = self.spent + work * 2 / 3 / sweeps;
            self.change_answers(&mut current, temperature, deadline, sweep == 0);
            self.place_again(&mut current, work / 3 / sweeps);
        }
    }

    fn change_answers(
        &mut self,
        current: &mut Attempt,
        temperature: usize,
        deadline: Work,
        is_first: bool,
    ) {
        let mut changes = current.emission.changes();
        for index in 1..changes.len() {
            changes.swap(index, self.rng.u32(..=index as u32) as usize);
        }
        if is_first {
            changes.sort_by_key(|change| change.0.topic);
        }
        let mut hints = Hints::new(&current.emission.sketch, &current.placement);
        for (question, answer) in changes {
            if self.spent + self.attempt_work > deadline {
                break;
            }
            let mut answers = current.emission.answers.clone();
            answers.insert(question, answer);
            let emission = Arc::new(Emission::new(&self.flow, self.setting, answers));
            self.spent += emission.work();
            if emission.sketch.steps == current.emission.sketch.steps {
                continue;
            }
            let trial = self.place(emission, &hints, TRIAL_WORK, 0);
            if trial.placement.length <= current.placement.length + temperature {
                hints = Hints::new(&trial.emission.sketch, &trial.placement);
                *current = trial;
            }
        }
    }

    fn place_again(&mut self, current: &mut Attempt, work: Work) {
        if work > self.attempt_work {
            let hints = Hints::new(&current.emission.sketch, &current.placement);
            let temperature = if work > self.attempt_work.saturating_mul(FEWEST_ATTEMPTS_TO_HEAT) {
                PLACEMENT_TEMPERATURE
            } else {
                0
            };
            *current = self.place(current.emission.clone(), &hints, work, temperature);
        }
    }

    fn place(
        &mut self,
        emission: Arc<Emission>,
        hints: &Hints,
        work: Work,
        temperature: u32,
    ) -> Attempt {
        let schedule = Schedule { work, temperature, seed: self.rng.u64(..) };
        let placement = place(&emission.sketch, hints, schedule, self.setting.starts_at_edge);
        self.spent += placement.work;
        let attempt = Attempt { emission, placement };
        if attempt.placement.length < self.length() {
            self.best = attempt.clone();
        }
        attempt
    }
}
