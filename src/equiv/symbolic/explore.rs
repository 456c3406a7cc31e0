//! Running both programs along every path, from one byte of input to the next.
//!
//! Each program runs until it ends or needs another byte. Their outputs are then compared. A path
//! on which they may differ, or which cannot be followed, must be shown to be impossible; if it is
//! not, the values that take it are a witness.

use std::collections::VecDeque;
use std::rc::Rc;

use super::Problem;
use super::machine::{Context, Ending, Input, Stop};
use super::side::{Machine, Side};
use super::solver::{Answer, ByteSet, Condition, Facts, Query, Solver, Split};

/// The most instructions of one program between two bytes of input.
const MAX_STEPS: u32 = 1 << 22;
/// The search for a repeated state starts after this many, which nearly every path ends within.
const FIRST_MARK: u32 = 1 << 12;
/// How many instructions a path runs before the caller gets control again.
const STEPS_PER_TURN: u32 = 1 << 14;
/// Limits on what is kept for later, which bound the memory in use.
const MAX_WAITING_VALUES: usize = 1 << 23;
const MAX_OPEN_QUERIES: usize = 16;
/// What a fork costs besides copying the values, in instructions; a rough ratio of run times.
const WORK_PER_FORK: u64 = 40;

/// Both programs, and what is known of the unknowns in them.
#[derive(Clone)]
pub struct State {
    pub sides: [Side; 2],
    pub facts: Facts,
}

pub enum Event {
    /// The programs agree so far, and at least one needs another byte.
    Waiting(Box<State>),
    /// With these values of the variables, the programs differ or cannot be followed.
    Witness(Vec<u8>),
    /// A path was dropped, for lack of room.
    Lost,
}

#[derive(Clone)]
struct Path {
    state: State,
    runs: [Run; 2],
    /// Roughly how many values it holds.
    size: usize,
}

/// One program's progress since the last byte of input.
#[derive(Clone)]
struct Run {
    input: Input,
    is_waiting: bool,
    steps: u32,
    /// An earlier machine and the length of its output, for Brent's cycle detection.
    mark: Option<Rc<(Machine, usize)>>,
}

pub struct Explorer {
    problem: Rc<Problem>,
    pub solver: Solver,
    /// Taken depth first.
    paths: Vec<Path>,
    waiting_values: usize,
    /// Paths that are to be shown impossible, and that the SAT solver is still working on.
    open: VecDeque<Box<Query>>,
    work_on_open: u64,
    pub events: Vec<Event>,
    /// How many paths have been followed to their end.
    pub finished_paths: u64,
}

impl State {
    pub fn size(&mut self) -> usize {
        let mut size = self.facts.size();
        self.sides.iter_mut().for_each(|side| side.for_each_value(|_| size += 1));
        size
    }

    /// Takes one way of a split, and says whether that may be possible.
    pub fn assume(&mut self, solver: &mut Solver, split: &Split, holds: bool) -> bool {
        let may_contradict = self.facts.may_contradict(split);
        let Some(fixes_variable) = self.facts.assume(&mut solver.terms, split, holds) else {
            return false;
        };
        if fixes_variable {
            let mut substitution = self.facts.substitution();
            for side in &mut self.sides {
                side.for_each_value(|value| *value = substitution.apply(&mut solver.terms, *value));
            }
        }
        !may_contradict || solver.may_hold(&self.facts)
    }
}

impl Explorer {
    /// It starts with the path up to the first read.
    pub fn new(problem: Rc<Problem>) -> Self {
        let sides = problem.programs.each_ref().map(|program| program.start());
        let (paths, open, events) = Default::default();
        let solver = Solver::new();
        let mut explorer = Self {
            problem,
            solver,
            paths,
            waiting_values: 0,
            open,
            work_on_open: 0,
            events,
            finished_paths: 0,
        };
        explorer.start(State { sides, facts: Facts::default() }, Input::Awaited);
        explorer
    }

    pub fn has_paths(&self) -> bool {
        !self.paths.is_empty()
    }

    /// Whether every path so far has been followed and judged.
    pub fn is_done(&self) -> bool {
        self.paths.is_empty() && self.open.is_empty()
    }

    /// Goes on from a waiting state: with the end of input, and with any one of `letters`.
    pub fn feed(&mut self, state: State, letters: ByteSet) {
        if !letters.is_empty() {
            let mut state = state.clone();
            let byte = state.facts.fresh(&mut self.solver.terms, letters);
            self.start(state, Input::Byte(byte));
        }
        self.start(state, Input::Ended);
    }

    /// Does a little work. What it finds is added to `events`.
    pub fn advance(&mut self) {
        self.solver.terms.trim_tables();
        self.solver.work += 1;
        let before = self.solver.work;
        // The open queries get half of the time.
        let is_due = self.paths.is_empty() || 2 * self.work_on_open < before;
        if let Some(query) = self.open.pop_front_if(|_| is_due) {
            let answer = self.solver.resume(query);
            self.work_on_open += self.solver.work - before;
            self.note(answer);
        } else if let Some(path) = self.paths.pop() {
            self.waiting_values -= path.size;
            self.follow(path);
        }
    }

    fn start(&mut self, state: State, input: Input) {
        let run = Run { input, is_waiting: false, steps: 0, mark: None };
        self.push(Path { state, runs: [run.clone(), run], size: 0 });
    }

    fn push(&mut self, mut path: Path) {
        path.size = path.state.size();
        self.solver.work += WORK_PER_FORK + path.size as u64 / 4;
        if self.waiting_values + path.size > MAX_WAITING_VALUES {
            return self.events.push(Event::Lost);
        }
        self.waiting_values += path.size;
        self.paths.push(path);
    }

    fn follow(&mut self, mut path: Path) {
        for index in self.problem.order() {
            match self.run(&mut path, index) {
                Ok(true) => {}
                Ok(false) => return self.push(path),
                Err(Stop::Fork(split)) => {
                    // The way on which a tested value is zero is mostly the shorter, so it is next.
                    for (mut path, holds) in [(path.clone(), false), (path, true)] {
                        if path.state.assume(&mut self.solver, &split, holds) {
                            self.push(path);
                        }
                    }
                    return;
                }
                Err(_) => return,
            }
        }
        self.finished_paths += 1;
        self.judge(path.state);
    }

    /// Runs one program for a turn, and says whether it has ended or waits for input.
    fn run(&mut self, path: &mut Path, index: usize) -> Result<bool, Stop> {
        let (Side { machine, output }, run) = (&mut path.state.sides[index], &mut path.runs[index]);
        let (solver, facts) = (&mut self.solver, &path.state.facts);
        let mut cx = Context { solver, facts, input: &mut run.input, output };
        for _ in 0..STEPS_PER_TURN {
            if run.is_waiting || !machine.is_running() {
                return Ok(true);
            }
            cx.solver.work += 1;
            match machine.step(&self.problem.programs[index], &mut cx) {
                Ok(()) => run.steps += 1,
                Err(Stop::NeedsInput) => run.is_waiting = true,
                Err(Stop::Ended(ending)) => *machine = Machine::Ended(ending),
                Err(stop) => return Err(stop),
            }
            if run.is_waiting || !machine.is_running() {
                continue;
            }
            if let Some((_, printed)) = run.mark.as_deref().filter(|mark| mark.0 == *machine) {
                *machine = match &cx.output[*printed..] {
                    [] => Machine::Ended(self.problem.hanging[index]),
                    period => Machine::Repeats(period.to_vec()),
                };
            } else if run.steps >= MAX_STEPS || cx.solver.terms.is_overgrown() {
                *machine = Machine::Ended(Ending::Unknown);
            } else if run.steps >= FIRST_MARK && run.steps.is_power_of_two() {
                run.mark = Some(Rc::new((machine.clone(), cx.output.len())));
            }
        }
        Ok(false)
    }

    /// Compares what both have printed, and how they have stopped.
    fn judge(&mut self, mut state: State) {
        let [first, second] = &mut state.sides;
        // Two periodic sequences that agree over the sum of their periods agree for ever.
        let period =
            |side: &Side| if let Machine::Repeats(it) = &side.machine { it.len() } else { 0 };
        let both_repeat = period(first) > 0 && period(second) > 0;
        let horizon = first.output.len().max(second.output.len()) + period(first) + period(second);
        let lengths = [second.output.len() + 1, first.output.len() + 1];
        for (side, length) in [&mut *first, &mut *second].into_iter().zip(lengths) {
            while let Machine::Repeats(period) = &side.machine
                && side.output.len() < if both_repeat { horizon } else { length }
            {
                side.output.extend(period);
            }
        }
        let common = first.output.len().min(second.output.len());
        for (this, that) in first.output.drain(..common).zip(second.output.drain(..common)) {
            let difference = self.solver.terms.subtract(this, that);
            let is_same = Condition::is_zero(&mut self.solver.terms, difference);
            if let Some(differing) = state.facts.denying(&mut self.solver.terms, is_same) {
                // The rest of the path matters only if this one is impossible.
                if !self.refute(&differing) {
                    return;
                }
            }
        }
        // How each goes on after the common output: `None` is with more output.
        let next =
            state.sides.each_ref().map(|side| side.output.is_empty().then_some(&side.machine));
        let is_lost = |side: &Side| side.machine == Machine::Ended(Ending::Unknown);
        let is_over = |next: Option<&Machine>| next.is_none_or(|machine| !machine.is_running());
        match next {
            [Some(Machine::Ended(Ending::Fault)), _] | [_, Some(Machine::Ended(Ending::Fault))] => {
            }
            _ if both_repeat => {}
            _ if state.sides.iter().any(is_lost) => _ = self.refute(&state.facts),
            [Some(this), Some(that)] if this == that && !this.is_running() => {}
            [this, that] if is_over(this) && is_over(that) => _ = self.refute(&state.facts),
            _ if self.solver.may_hold(&state.facts) => {
                self.events.push(Event::Waiting(state.into()))
            }
            _ => {}
        }
    }

    /// Sets out to show that the facts cannot hold. False if it has already failed.
    fn refute(&mut self, facts: &Facts) -> bool {
        let answer = self.solver.solve(facts);
        self.note(answer)
    }

    fn note(&mut self, answer: Answer) -> bool {
        let event = match answer {
            Answer::Impossible => return true,
            Answer::Open(query) if self.open.len() < MAX_OPEN_QUERIES => {
                self.open.push_back(query);
                return true;
            }
            Answer::Open(_) | Answer::TooLarge => Event::Lost,
            Answer::Model(model) => Event::Witness(model),
        };
        self.events.push(event);
        false
    }
}
