//! Bounded model checking: every path, with one more unknown byte at each read, shortest inputs
//! first. A witness is then a real input. If the paths run out, the programs are the same.

use std::collections::VecDeque;
use std::rc::Rc;

use super::explore::{Event, Explorer, State};
use super::solver::ByteSet;
use super::{Method, Outcome, Problem};

/// With more values than this waiting, the paths multiply faster than they end.
const MAX_WAITING_VALUES: usize = 1 << 19;
/// The longest input that is followed.
const MAX_LENGTH: usize = 256;
/// After so many witnesses that showed no difference, the next will hardly show one.
const MAX_WITNESSES: u32 = 16;

pub struct Bounded {
    problem: Rc<Problem>,
    pub explorer: Explorer,
    /// The states that need another byte, each with its size.
    waiting: VecDeque<(State, usize)>,
    waiting_values: usize,
    witnesses: u32,
    /// Whether no path has been given up.
    is_complete: bool,
}

impl Bounded {
    pub fn new(problem: Rc<Problem>) -> Self {
        let (explorer, waiting) = (Explorer::new(Rc::clone(&problem)), VecDeque::new());
        Self { problem, explorer, waiting, waiting_values: 0, witnesses: 0, is_complete: true }
    }

    pub fn advance(&mut self) -> Outcome {
        if let Some(event) = self.explorer.events.pop() {
            return self.handle(event);
        }
        if self.witnesses >= MAX_WITNESSES || self.explorer.solver.terms.is_overgrown() {
            return Outcome::GaveUp;
        }
        if !self.explorer.has_paths()
            && let Some((state, size)) = self.waiting.pop_front()
        {
            self.waiting_values -= size;
            let is_full = self.problem.max_length == Some(state.facts.variables());
            let letters = if is_full { ByteSet::default() } else { self.problem.letters };
            self.explorer.feed(state, letters);
        } else if self.explorer.is_done() {
            let paths = self.explorer.finished_paths;
            let proof = Outcome::Proved(Method::EveryPath { paths });
            return if self.is_complete { proof } else { Outcome::GaveUp };
        }
        self.explorer.advance();
        Outcome::Pending
    }

    fn handle(&mut self, event: Event) -> Outcome {
        match event {
            Event::Waiting(mut state)
                if self.waiting_values < MAX_WAITING_VALUES
                    && state.facts.variables() <= MAX_LENGTH =>
            {
                // It is not at its end yet.
                self.explorer.finished_paths -= 1;
                let size = state.size();
                self.waiting_values += size;
                self.waiting.push_back((*state, size));
            }
            Event::Waiting(_) | Event::Lost => self.is_complete = false,
            Event::Witness(input) => {
                self.is_complete = false;
                self.witnesses += 1;
                return Outcome::Candidate(input);
            }
        }
        Outcome::Pending
    }
}
