//! Proof for inputs of any length, by induction over the bytes read.
//!
//! Each state in which the programs wait for input is joined into an invariant, and each invariant
//! is run for one more byte. When that gives no state outside the invariants and no difference,
//! they hold for ever.
//!
//! States have the same *shape* if they differ only in their values. A value that has taken few
//! numbers in its shape, such as a flag, is *control*: each number gets an invariant of its own.
//! The others are *data*, and an invariant keeps only the [`Affine`] relations between them. That
//! may take in states which no input reaches, so a failure only means that the next attempt starts.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::rc::Rc;

use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::micro::Operator;

use super::affine::Affine;
use super::explore::{Event, Explorer, State};
use super::side::Side;
use super::solver::{Condition, Facts, Term, Terms};
use super::{Method, Outcome, Problem};

/// For each attempt, how many numbers a value may take and still be control. The first fits flags
/// and small counters, the second needs no relation at all, and the third suits many flags.
const CONTROL_LIMITS: [usize; 3] = [16, 256, 1];
/// An invariant that still grows after so many runs is widened.
const RUNS_BEFORE_WIDENING: u32 = 3;
/// Beyond these, the state is taken to grow with the input.
const MAX_SHAPES: usize = 400;
const MAX_VALUES: usize = 400;
const MAX_INVARIANTS: usize = 20_000;
/// What joining one value costs, in instructions; a rough ratio of run times.
const WORK_PER_VALUE: u64 = 8;

/// For each value, the numbers that it has taken while it is control; `None` once it is data.
type Numbers = Vec<Option<BTreeSet<u32>>>;

pub struct Induction {
    problem: Rc<Problem>,
    pub explorer: Explorer,
    /// An index into `CONTROL_LIMITS`.
    attempt: usize,
    /// Whether this attempt forgets far cells, and whether that has lost any.
    forgets: bool,
    has_forgotten: bool,
    /// Values are cut into digits of this width, so that a word can be related to several cells.
    digit: Width,
    /// The sides with all values zero, each with its number.
    shapes: HashMap<Rc<[Side; 2]>, (usize, Numbers)>,
    /// By the number of the shape and the control values, an index into `invariants`.
    index: HashMap<(usize, Vec<Option<u32>>), usize>,
    invariants: Vec<Invariant>,
    /// The invariants that have changed since they were last run.
    worklist: VecDeque<usize>,
}

struct Invariant {
    shape: Rc<[Side; 2]>,
    relations: Affine,
    runs: u32,
    is_listed: bool,
}

impl Induction {
    pub fn new(problem: Rc<Problem>) -> Self {
        let [first, second] = problem.programs.each_ref().map(|program| program.width());
        Self {
            explorer: Explorer::new(Rc::clone(&problem)),
            problem,
            attempt: 0,
            forgets: true,
            has_forgotten: false,
            digit: first.min(second),
            shapes: HashMap::new(),
            index: HashMap::new(),
            invariants: Vec::new(),
            worklist: VecDeque::new(),
        }
    }

    pub fn advance(&mut self) -> Outcome {
        while let Some(event) = self.explorer.events.pop() {
            let Event::Waiting(state) = event else { return self.try_again() };
            if self.join(*state).is_none() {
                return self.try_again();
            }
        }
        if self.explorer.solver.terms.is_overgrown() {
            return self.try_again();
        }
        if !self.explorer.has_paths()
            && let Some(index) = self.worklist.pop_front()
        {
            let state = self.instantiate(index);
            self.explorer.feed(state, self.problem.letters);
        } else if self.explorer.is_done() {
            return Outcome::Proved(Method::Induction { invariants: self.invariants.len() });
        }
        self.explorer.advance();
        Outcome::Pending
    }

    fn try_again(&mut self) -> Outcome {
        let (attempt, forgets) =
            if self.has_forgotten { (self.attempt, false) } else { (self.attempt + 1, true) };
        // Before the first invariant nothing was approximated, so no other attempt can differ.
        if attempt == CONTROL_LIMITS.len() || self.invariants.is_empty() {
            return Outcome::GaveUp;
        }
        let work = self.explorer.solver.work;
        *self = Self { attempt, forgets, ..Self::new(Rc::clone(&self.problem)) };
        self.explorer.solver.work += work;
        Outcome::Pending
    }

    fn instantiate(&mut self, index: usize) -> State {
        let (invariant, terms) = (&mut self.invariants[index], &mut self.explorer.solver.terms);
        (invariant.runs, invariant.is_listed) = (invariant.runs + 1, false);
        let mut facts = Facts::default();
        let mut digits = invariant.relations.instantiate(terms, &mut facts).into_iter();
        let mut sides = (*invariant.shape).clone();
        for side in &mut sides {
            side.for_each_value(|value| {
                for (shift, digit) in shifts(value.width, self.digit).zip(&mut digits) {
                    let digit = terms.resize(digit, value.width);
                    *value = terms.add_scaled(*value, 1 << shift, digit);
                }
            });
        }
        State { sides, facts }
    }

    /// Makes an invariant take in the state. `None` if there are too many.
    fn join(&mut self, mut state: State) -> Option<()> {
        for (side, program) in state.sides.iter_mut().zip(&self.problem.programs) {
            self.has_forgotten |= side.machine.normalise(program, self.forgets);
        }
        let solver = &mut self.explorer.solver;
        let mut shape = state.sides.clone();
        let digits = take_digits(&mut shape, &mut solver.terms, self.digit);
        solver.work += WORK_PER_VALUE * digits.len() as u64;
        if digits.len() > MAX_VALUES || self.shapes.len() > MAX_SHAPES {
            return None;
        }
        let (shape, count) = (Rc::new(shape), self.shapes.len());
        let unseen = || (count, vec![Some(BTreeSet::new()); digits.len()]);
        let (number, numbers) = self.shapes.entry(Rc::clone(&shape)).or_insert_with(unseen);

        let mut control = Vec::new();
        for (&digit, seen) in digits.iter().zip(numbers) {
            let values = seen.as_ref().and_then(|_| state.facts.values(&mut solver.terms, digit));
            *seen = seen.take().zip(values.as_ref()).and_then(|(mut seen, values)| {
                seen.extend(values);
                (seen.len() <= CONTROL_LIMITS[self.attempt]).then_some(seen)
            });
            let values = values.filter(|_| seen.is_some());
            if let Some(&[first, _, ..]) = values.as_deref() {
                let is_first =
                    Condition::is_zero(&mut solver.terms, digit.plus(first.wrapping_neg()));
                let split = state.facts.decide(&mut solver.terms, is_first).err()?;
                for (mut state, holds) in [(state.clone(), false), (state, true)] {
                    if state.assume(solver, &split, holds) {
                        self.explorer.events.push(Event::Waiting(state.into()));
                    }
                }
                return Some(());
            }
            control.push(values.map(|values| values[0]));
        }

        let index = *self.index.entry((*number, control)).or_insert(self.invariants.len());
        let changed = match self.invariants.get_mut(index) {
            Some(Invariant { relations, runs, .. }) => {
                relations.join(solver, &state.facts, &digits, *runs >= RUNS_BEFORE_WIDENING)
            }
            None => {
                let relations = Affine::of(solver, &state.facts, self.digit, &digits);
                self.invariants.push(Invariant { shape, relations, runs: 0, is_listed: false });
                true
            }
        };
        if changed && !std::mem::replace(&mut self.invariants[index].is_listed, true) {
            self.worklist.push_back(index);
        }
        (self.invariants.len() <= MAX_INVARIANTS).then_some(())
    }
}

/// Where each digit of a value starts. A value narrower than a digit is one digit.
fn shifts(value: Width, digit: Width) -> impl Iterator<Item = u32> {
    (0..value.bits()).step_by(digit.bits() as usize)
}

/// The digits of all values, which become zero.
fn take_digits(sides: &mut [Side; 2], terms: &mut Terms, digit: Width) -> Vec<Term> {
    let mut digits = Vec::new();
    for side in sides {
        side.for_each_value(|value| {
            let whole = std::mem::replace(value, Term::number(value.width, 0));
            for shift in shifts(whole.width, digit) {
                let high = match shift {
                    0 => whole,
                    _ => terms.apply(Operator::ShiftRight, whole, Term::number(whole.width, shift)),
                };
                digits.push(terms.resize(high, digit));
            }
        });
    }
    digits
}
