//! Searches the answers to the back end's questions for the shortest code, by annealing.
//!
//! The budget is counted in work, not time, so the result is the same on every machine.

use std::sync::Arc;

use fastrand::Rng;

use super::choices::{Answers, Chooser, Question};
use super::emit::{Texts, emit};
use super::place::{Hints, Placement, Schedule, Work, place};
use super::sketch::Sketch;
use super::structure::structure;
use crate::flow::Flow;
use crate::flow::digits::Digits;

/// What shaping one statement and emitting one step cost.
const STATEMENT_WORK: Work = 150;
const STEP_WORK: Work = 80;
/// What a trial gets for placing, besides the greedy start.
const TRIAL_WORK: Work = 12_000;
const FEWEST_ATTEMPTS_TO_RESTART: usize = 200;

#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub digits: Digits,
    pub texts: &'a Texts,
    pub seed: Option<u64>,
    /// Whether the pointer must first get from the leftmost cell to where it works.
    pub starts_at_edge: bool,
}

/// A program, emitted with some answers.
pub struct Emission {
    answers: Answers,
    asked: Vec<(Question, usize)>,
    /// The program in its final shape; the sketch names its variables.
    pub flow: Flow,
    pub sketch: Sketch,
}

#[derive(Clone)]
pub struct Attempt {
    pub emission: Arc<Emission>,
    pub placement: Placement,
}

#[derive(Clone)]
pub struct Search<'a> {
    flow: Arc<Flow>,
    /// Other forms of the same program, which looked less promising.
    rivals: Vec<Arc<Flow>>,
    pub setting: Setting<'a>,
    rng: Rng,
    /// The work done so far.
    spent: Work,
    /// What the first attempt took; the others take about as much.
    attempt_work: Work,
    pub best: Attempt,
}

impl Emission {
    fn new(flow: &Flow, setting: Setting, answers: Answers) -> Self {
        let mut chooser = Chooser::new(&answers, setting.seed);
        let (flow, shape) = structure(flow, setting.digits, &mut chooser);
        let sketch = emit(&flow, &shape, setting.digits, setting.texts, &mut chooser);
        Self { asked: chooser.asked, answers, flow, sketch }
    }

    fn work(&self) -> Work {
        self.flow.size() * STATEMENT_WORK + self.sketch.steps.len() * STEP_WORK
    }

    /// Every change of one answer.
    fn changes(&self) -> Vec<(Question, usize)> {
        let others = |&(question, count): &(Question, usize)| {
            let present = self.answers.get(&question).map_or(0, |answer| answer % count);
            (0..count)
                .filter(move |&answer| answer != present)
                .map(move |answer| (question, answer))
        };
        self.asked.iter().flat_map(others).collect()
    }
}

impl<'a> Search<'a> {
    /// Starts from the best guesses.
    pub fn new(flow: Flow, setting: Setting<'a>) -> Self {
        Self::with_answers(flow.into(), setting, Answers::default())
    }

    fn with_answers(flow: Arc<Flow>, setting: Setting<'a>, answers: Answers) -> Self {
        let emission = Arc::new(Emission::new(&flow, setting, answers));
        let schedule = Schedule { work: TRIAL_WORK, heat: 0, seed: 0 };
        let placement =
            place(&emission.sketch, &Hints::default(), schedule, setting.starts_at_edge);
        let attempt_work = emission.work() + placement.work;
        Self {
            flow,
            rivals: Vec::new(),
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

    /// Goes on with this search, and keeps the loser's forms for a restart.
    pub fn outdo(mut self, loser: Self) -> Self {
        self.rivals.extend(loser.rivals.into_iter().chain([loser.flow]));
        self
    }

    /// Searches twice from afar, each time with this budget, and keeps whatever is shorter.
    fn restart_twice(&mut self, work: Work) {
        let (one, other) = (self.rng.fork(), self.rng.fork());
        let found = rayon::join(|| self.restart(one, work), || self.restart(other, work));
        for mut search in <[_; 2]>::from(found) {
            if search.length() <= self.length() {
                std::mem::swap(self, &mut search);
                self.rivals = search.rivals;
                if let Some(rival) = self.rivals.iter_mut().find(|it| Arc::ptr_eq(it, &self.flow)) {
                    *rival = search.flow;
                }
            }
        }
    }

    /// Annealing changes one answer at a time, and so stays near where it starts. This changes
    /// several, or takes a rival form, and places all cells afresh.
    fn restart(&self, mut rng: Rng, work: Work) -> Self {
        const MOST_CHANGES: usize = 8;
        let mut pick = |count: usize| rng.u32(..count.max(1) as u32) as usize;
        let (flow, mut answers) = match self.rivals.get(pick(3 * self.rivals.len())) {
            Some(rival) => (rival, Answers::default()),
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
        // A long program would need the whole budget to get back to where it was.
        if work > FEWEST_ATTEMPTS_TO_RESTART * self.attempt_work {
            self.restart_twice(work / 4);
        }
    }

    /// Takes turns at changing answers and at placing afresh, accepting ever smaller losses.
    pub fn improve(&mut self, work: Work) {
        const MOST_SWEEPS: usize = 24;
        const HEAT: usize = 4;
        let sweep_work = (self.best.emission.changes().len() + 1) * self.attempt_work;
        let work = work.min(MOST_SWEEPS * sweep_work);
        // The first sweep tries the weightiest questions first, since it may not get far.
        let sweeps = (work * 2 / 3 / sweep_work).max(1);
        let mut current = self.best.clone();
        for sweep in 0..sweeps {
            let heat = if sweep == 0 { 0 } else { HEAT * (sweeps - 1 - sweep) / sweeps };
            if sweep + 1 == sweeps {
                current = self.best.clone();
            }
            let deadline = self.spent + work * 2 / 3 / sweeps;
            self.change_answers(&mut current, heat, deadline, sweep == 0);
            self.place_again(&mut current, work / 3 / sweeps);
        }
    }

    fn change_answers(
        &mut self,
        current: &mut Attempt,
        heat: usize,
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
            if trial.placement.length <= current.placement.length + heat {
                hints = Hints::new(&trial.emission.sketch, &trial.placement);
                *current = trial;
            }
        }
    }

    fn place_again(&mut self, current: &mut Attempt, work: Work) {
        const HEAT: u32 = 8;
        if work > self.attempt_work {
            let hints = Hints::new(&current.emission.sketch, &current.placement);
            let heat = if work > 20 * self.attempt_work { HEAT } else { 0 };
            *current = self.place(current.emission.clone(), &hints, work, heat);
        }
    }

    fn place(&mut self, emission: Arc<Emission>, hints: &Hints, work: Work, heat: u32) -> Attempt {
        let schedule = Schedule { work, heat, seed: self.rng.u64(..) };
        let placement = place(&emission.sketch, hints, schedule, self.setting.starts_at_edge);
        self.spent += placement.work;
        let attempt = Attempt { emission, placement };
        if attempt.placement.length < self.length() {
            self.best = attempt.clone();
        }
        attempt
    }
}
