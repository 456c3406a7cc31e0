//! The decisions that only the length of the finished code can settle.
//!
//! Wherever several forms are right, a pass asks a [`Chooser`], with its best guess first. The
//! search changes one answer at a time and keeps what comes out shorter.

use fxhash::FxHashMap;

use crate::flow::BlockId;

/// What is being decided, the weightiest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Topic {
    Share,
    Flatten,
    StackLayout,
    Rotate,
    LoopOffset,
    Pool,
    Text,
    Address,
    Branch,
    Countdown,
    Compare,
    Spend,
    Division,
    Layout,
    Duplicate,
    Polarity,
    Together,
    GoHome,
    Operand,
    Destination,
    Side,
    LeaveJunk,
}

/// Where it is decided. `detail` tells apart the questions on one topic in one block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Question {
    pub topic: Topic,
    pub block: BlockId,
    pub detail: u32,
}

/// A question that is missing has the answer 0.
pub type Answers = FxHashMap<Question, usize>;

pub struct Chooser<'a> {
    answers: &'a Answers,
    /// Answers every question at random instead.
    seed: Option<u64>,
    /// Each question so far, with its number of options.
    pub asked: Vec<(Question, usize)>,
}

impl<'a> Chooser<'a> {
    pub fn new(answers: &'a Answers, seed: Option<u64>) -> Self {
        Self { answers, seed, asked: Vec::new() }
    }

    pub fn pick<T: Copy>(&mut self, topic: Topic, block: BlockId, detail: u32, options: &[T]) -> T {
        if let [only] = options {
            return *only;
        }
        let question = Question { topic, block, detail };
        self.asked.push((question, options.len()));
        let answer = match self.seed {
            Some(seed) => {
                fastrand::Rng::with_seed(fxhash::hash64(&(question, seed))).u32(..) as usize
            }
            None => self.answers.get(&question).copied().unwrap_or(0),
        };
        options[answer % options.len()]
    }

    pub fn decide(&mut self, topic: Topic, block: BlockId, detail: u32, guess: bool) -> bool {
        self.pick(topic, block, detail, &[guess, !guess])
    }
}
