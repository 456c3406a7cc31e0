//! What the two symbolic machines share: how an instruction branches, reads and stops.
//!
//! An instruction asks all its questions before it changes anything. If one is open, it stops with
//! [`Stop::Fork`], and is run again on each of the two paths, where that question has an answer.

use tapesmith_passes::brainfuck::dialect::Width;

use super::solver::{Answer, Condition, Facts, Solver, Split, Term};

/// Why an instruction was not run.
pub enum Stop {
    Fork(Split),
    NeedsInput,
    Ended(Ending),
    /// No input takes this path.
    Impossible,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ending {
    Finished,
    /// What the other program does from here on does not count.
    Fault,
    /// It never ends, and prints nothing more.
    Hangs,
    /// The machine cannot follow the program any further.
    Unknown,
}

pub const UNKNOWN: Stop = Stop::Ended(Ending::Unknown);

/// What the next read gives.
#[derive(Clone, Copy, Debug)]
pub enum Input {
    Byte(Term),
    /// Not chosen yet.
    Awaited,
    Ended,
}

/// All that an instruction may use besides its own machine.
pub struct Context<'a> {
    pub solver: &'a mut Solver,
    pub facts: &'a Facts,
    pub input: &'a mut Input,
    pub output: &'a mut Vec<Term>,
}

impl Context<'_> {
    pub fn holds(&mut self, condition: Condition) -> Result<bool, Stop> {
        self.facts.decide(&mut self.solver.terms, condition).map_err(Stop::Fork)
    }

    pub fn is_zero(&mut self, term: Term) -> Result<bool, Stop> {
        if let Some(number) = term.as_number() {
            return Ok(number == 0);
        }
        let condition = Condition::is_zero(&mut self.solver.terms, term);
        self.holds(condition)
    }

    pub fn equals(&mut self, term: Term, number: u32) -> Result<bool, Stop> {
        self.is_zero(term.plus(number.wrapping_neg()))
    }

    /// As unsigned numbers.
    pub fn is_less(&mut self, left: Term, right: Term) -> Result<bool, Stop> {
        let flag = self.solver.terms.less(left, right);
        self.holds(Condition::is_set(flag))
    }

    /// The value of a term, such as an address. The path forks until there is only one.
    pub fn concretise(&mut self, term: Term) -> Result<u32, Stop> {
        if let Some(number) = term.as_number() {
            return Ok(number);
        }
        let value = match self.solver.solve(self.facts) {
            Answer::Model(model) => self.solver.evaluate(term, &model),
            Answer::Impossible => return Err(Stop::Impossible),
            Answer::Open(_) | Answer::TooLarge => return Err(UNKNOWN),
        };
        if self.equals(term, value)? { Ok(value) } else { Err(UNKNOWN) }
    }

    /// The next byte, or `None` at the end of input. It stays the next until [`Self::consume`].
    pub fn peek(&self) -> Result<Option<Term>, Stop> {
        match *self.input {
            Input::Byte(byte) => Ok(Some(byte)),
            Input::Awaited => Err(Stop::NeedsInput),
            Input::Ended => Ok(None),
        }
    }

    pub fn consume(&mut self) {
        if let Input::Byte(_) = self.input {
            *self.input = Input::Awaited;
        }
    }

    /// Prints the low byte.
    pub fn write(&mut self, term: Term) {
        self.output.push(self.solver.terms.resize(term, Width::W8));
    }
}
