//! One trial of the search: finished flow, structured and emitted with one set of answers.

use super::choices::{Answers, Chooser, Question};
use super::emit::{Texts, emit};
use super::place::Work;
use super::resident::Residents;
use super::sketch::Sketch;
use super::structure::structure;
use crate::flow::Flow;
use crate::flow::passes::Target;

/// What shaping one statement and emitting one step cost, in proportion to placement's times.
const STATEMENT_WORK: Work = 150;
const STEP_WORK: Work = 80;

/// What all the trials of one search share.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub target: Target,
    pub texts: &'a Texts,
    pub residents: &'a Residents,
    /// Answers every question at random.
    pub seed: Option<u64>,
    /// Whether the pointer must first get from the leftmost cell to where it works.
    pub starts_at_edge: bool,
}

/// A program, emitted with some answers.
pub struct Emission {
    pub answers: Answers,
    asked: Vec<(Question, usize)>,
    /// The program in its final shape; the sketch names its variables.
    pub flow: Flow,
    pub sketch: Sketch,
}

impl Emission {
    pub fn new(flow: &Flow, setting: Setting, answers: Answers) -> Self {
        let mut chooser = Chooser::new(&answers, setting.seed);
        let (flow, shape) = structure(flow, setting.target.digits, &mut chooser);
        let sketch = emit(&flow, &shape, setting.target, setting.texts, &mut chooser);
        Self { asked: chooser.asked, answers, flow, sketch }
    }

    pub fn work(&self) -> Work {
        self.flow.size() * STATEMENT_WORK + self.sketch.steps.len() * STEP_WORK
    }

    /// Every change of one answer.
    pub fn changes(&self) -> Vec<(Question, usize)> {
        let others = |&(question, count): &(Question, usize)| {
            let present = self.answers.get(&question).map_or(0, |answer| answer % count);
            (0..count)
                .filter(move |&answer| answer != present)
                .map(move |answer| (question, answer))
        };
        self.asked.iter().flat_map(others).collect()
    }
}
