//! Running every input that can matter, shortest first.
//!
//! An input is continued only if a program tried to read beyond it, and only if no earlier input
//! left both programs in the same state.

use std::collections::{HashSet, VecDeque};
use std::ops::ControlFlow;

use super::Options;
use super::pair::{Evidence, Pair};
use super::state::State;

/// With more than this in hand, the search would not end in any reasonable time.
const MAX_BYTES: usize = 1 << 27;

pub struct Exhaustion<'a> {
    options: &'a Options,
    /// The inputs that are still to be continued, or `None` before the empty input has run.
    open: Option<VecDeque<Vec<u8>>>,
    /// Which letter to try next after the first of them.
    letter: usize,
    seen: HashSet<State>,
    bytes: usize,
    runs: u64,
}

impl<'a> Exhaustion<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, open: None, letter: 0, seen: HashSet::default(), bytes: 0, runs: 0 }
    }

    pub fn runs(&self) -> u64 {
        self.runs
    }

    pub fn is_complete(&self) -> bool {
        self.open.as_ref().is_some_and(VecDeque::is_empty)
    }

    pub fn is_out_of_memory(&self) -> bool {
        self.bytes > MAX_BYTES
    }

    /// The length up to which all inputs are accounted for, while there are longer ones to try.
    pub fn complete_length(&self) -> Option<usize> {
        self.open.as_ref()?.front().map(Vec::len)
    }

    /// Runs the next input.
    pub fn advance(&mut self, pair: &mut Pair) -> ControlFlow<Evidence> {
        let letters = self.options.alphabet.bytes();
        let input = match &self.open {
            None => Vec::new(),
            Some(open) => [&open[0], &letters[self.letter..=self.letter]].concat(),
        };
        self.runs += 1;
        let starved = pair.run(&input, true)?;
        let may_grow = !letters.is_empty() && self.options.max_length != Some(input.len());
        let continues = starved && may_grow && self.is_new(&input, pair);

        let open = self.open.get_or_insert_default();
        if !input.is_empty() {
            self.letter = (self.letter + 1) % letters.len();
            if self.letter == 0 {
                open.pop_front();
            }
        }
        if continues {
            self.bytes += size_of_val(&input) + input.len();
            open.push_back(input);
        }
        ControlFlow::Continue(())
    }

    fn is_new(&mut self, input: &[u8], pair: &mut Pair) -> bool {
        let Some(state) = State::after(input, pair) else { return true };
        let bytes = state.bytes();
        let is_new = !state.is_settled() && self.seen.insert(state);
        self.bytes += if is_new { bytes } else { 0 };
        is_new
    }
}
