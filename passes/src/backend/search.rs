//! Searches the answers to the back end's questions for the shortest code.
//!
//! The budget is counted in work, not time, so the result is the same on every machine.

use fastrand::Rng;

use super::choices::{Answers, Chooser, Question};
use super::digits::Digits;
use super::emit::{Texts, emit};
use super::flow::Flow;
use super::place::{Hints, Placement, Schedule, place};
use super::sketch::Sketch;
use super::structure::structure;

/// One way to emit and place a program.
#[derive(Clone)]
pub struct Attempt {
    answers: Answers,
    asked: Vec<(Question, usize)>,
    /// The program as it was emitted; the sketch names its variables.
    pub flow: Flow,
    pub sketch: Sketch,
    pub placement: Placement,
}

pub struct Search<'a> {
    flow: Flow,
    setting: Setting<'a>,
    rng: Rng,
    pub best: Attempt,
}

#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub digits: Digits,
    pub texts: &'a Texts,
    pub seed: Option<u64>,
    pub starts_at_edge: bool,
}

/// A round of placing costs about as much as emitting this many steps.
const ROUND_WORK: usize = 12;
const TRIAL_ROUNDS: usize = 40;

impl<'a> Search<'a> {
    /// Starts from the best guesses.
    pub fn new(flow: Flow, setting: Setting<'a>) -> Self {
        let best = attempt(
            &flow,
            setting,
            Answers::default(),
            &Hints::default(),
            Schedule { rounds: TRIAL_ROUNDS, heat: 0, seed: 0 },
        );
        Self { flow, setting, rng: Rng::with_seed(1), best }
    }

    pub fn length(&self) -> usize {
        self.best.placement.length
    }

    pub fn digit_bits(&self) -> u32 {
        self.setting.digits.bits
    }

    /// Spends a budget. A small program is soon at its best nearby, and so gets several fresh starts.
    pub fn spend(&mut self, work: usize) {
        let questions = self.best.asked.len() + 1;
        let start_work = 8 * questions * (self.best.sketch.steps.len() + TRIAL_ROUNDS * ROUND_WORK);
        let starts = (work / start_work).clamp(1, questions);
        self.improve(if starts > 1 { start_work } else { work });
        (1..starts).for_each(|_| self.explore(start_work));
    }

    /// Takes turns at placing afresh and at changing answers. Returns early once neither helps.
    pub fn improve(&mut self, work: usize) {
        const TURNS: usize = 4;
        let mut next_question = 0;
        for _ in 0..TURNS {
            let before = self.length();
            self.place_again(work / TURNS / 3);
            next_question = self.change_answers(next_question, work / TURNS / 2);
            if self.length() == before && before < 60 {
                return;
            }
        }
        self.place_again(work / 6);
    }

    /// Changes a few answers whatever that costs, improves on that, and keeps the better result.
    pub fn explore(&mut self, work: usize) {
        let incumbent = self.best.clone();
        let mut answers = incumbent.answers.clone();
        for _ in 0..self.rng.u32(1..5) {
            let index = self.rng.u32(..incumbent.asked.len().max(1) as u32) as usize;
            let picked = incumbent.asked.get(index);
            answers.extend(
                picked.map(|&(question, count)| (question, self.rng.u32(..count as u32) as usize)),
            );
        }
        let schedule = Schedule { rounds: TRIAL_ROUNDS, heat: 0, seed: self.rng.u64(..) };
        self.best = attempt(&self.flow, self.setting, answers, &Hints::default(), schedule);
        self.improve(work);
        if incumbent.placement.length < self.length() {
            self.best = incumbent;
        }
    }

    fn place_again(&mut self, work: usize) {
        let sketch = &self.best.sketch;
        let rounds = (work / ROUND_WORK).min(sketch.groups.len().pow(2) * 4);
        if rounds * ROUND_WORK < sketch.steps.len() / 2 {
            return;
        }
        let schedule = Schedule {
            rounds,
            heat: if rounds > sketch.groups.len() * 8 { 6 } else { 0 },
            seed: self.rng.u64(..),
        };
        let placement = place(
            sketch,
            &Hints::new(sketch, &self.best.placement),
            schedule,
            self.setting.starts_at_edge,
        );
        if placement.length <= self.length() {
            self.best.placement = placement;
        }
    }

    /// Tries the other answers to one question after another. Returns where to go on next time.
    fn change_answers(&mut self, mut next: usize, work: usize) -> usize {
        let mut trials = work / (self.best.sketch.steps.len() + TRIAL_ROUNDS * ROUND_WORK);
        let mut hints = Hints::new(&self.best.sketch, &self.best.placement);
        let mut fruitless = 0;
        while trials > 0 && fruitless < self.best.asked.len() {
            let (question, count) = self.best.asked[next % self.best.asked.len()];
            let present = self.best.answers.get(&question).map_or(0, |answer| answer % count);
            for answer in (0..count).filter(|&answer| answer != present) {
                trials = trials.saturating_sub(1);
                let mut answers = self.best.answers.clone();
                answers.insert(question, answer);
                let schedule = Schedule { rounds: TRIAL_ROUNDS, heat: 0, seed: self.rng.u64(..) };
                let trial = attempt(&self.flow, self.setting, answers, &hints, schedule);
                if trial.placement.length < self.length() {
                    hints = Hints::new(&trial.sketch, &trial.placement);
                    (self.best, fruitless) = (trial, 0);
                }
            }
            next += 1;
            fruitless += 1;
        }
        next
    }
}

fn attempt(
    flow: &Flow,
    setting: Setting,
    answers: Answers,
    hints: &Hints,
    schedule: Schedule,
) -> Attempt {
    let mut chooser = Chooser::new(&answers, setting.seed);
    let (flow, shape) = structure(flow, setting.digits, &mut chooser);
    let sketch = emit(&flow, &shape, setting.digits, setting.texts, &mut chooser);
    let placement = place(&sketch, hints, schedule, setting.starts_at_edge);
    Attempt { asked: chooser.asked, answers, flow, sketch, placement }
}
