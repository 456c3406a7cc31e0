//! A decision procedure for conditions on unknown bytes.
//!
//! It has three tiers. Polynomials are kept in a normal form (`term`), a condition on one byte is
//! tried on all its values (`facts`), and the rest goes to a SAT solver (`query`).

mod algebra;
mod byte_set;
mod circuit;
mod evaluate;
mod facts;
mod query;
mod term;
#[cfg(test)]
mod tests;

pub use byte_set::ByteSet;
use evaluate::Substitution;
pub use facts::{Condition, Facts, Split};
pub use query::Query;
use term::Variable;
pub use term::{Term, Terms};

/// How long the SAT solver searches before it hands a query back: some tens of milliseconds.
const CONFLICTS_PER_TURN: u32 = 2_000;
/// What the solver's steps cost, in symbolic instructions. These are rough ratios of run times.
const WORK_PER_QUERY: u64 = 500;
const WORK_PER_GATE: u64 = 20;
const WORK_PER_PROPAGATION: u64 = 3;

pub struct Solver {
    pub terms: Terms,
    /// The time spent so far, counted in symbolic instructions.
    pub work: u64,
    /// Whether the SAT solver has ruled anything out.
    pub relied_on_sat: bool,
}

/// Whether some facts can all hold.
pub enum Answer {
    /// They do with these values of the variables.
    Model(Vec<u8>),
    Impossible,
    /// Not known yet; see [`Solver::resume`].
    Open(Box<Query>),
    TooLarge,
}

impl Solver {
    pub fn new() -> Self {
        Self { terms: Terms::new(), work: 0, relied_on_sat: false }
    }

    pub fn solve(&mut self, facts: &Facts) -> Answer {
        if facts.relations.is_empty() {
            return Answer::Model(facts.lowest());
        }
        let Some(query) = Query::new(&self.terms, facts) else { return Answer::TooLarge };
        self.work += WORK_PER_QUERY + WORK_PER_GATE * query.circuit.gates() as u64;
        self.resume(Box::new(query))
    }

    /// Values of the variables for which the facts hold, if such are quickly found; else any.
    pub fn guess(&mut self, facts: &Facts) -> Vec<u8> {
        if let Answer::Model(model) = self.solve(facts) { model } else { facts.lowest() }
    }

    pub fn resume(&mut self, mut query: Box<Query>) -> Answer {
        let before = query.circuit.propagations();
        let answer = query.circuit.solve(CONFLICTS_PER_TURN);
        self.work += WORK_PER_PROPAGATION * (query.circuit.propagations() - before);
        self.relied_on_sat |= answer == Some(false);
        match answer {
            Some(true) => Answer::Model(query.model()),
            Some(false) => Answer::Impossible,
            None => Answer::Open(query),
        }
    }

    /// False only if the facts certainly cannot all hold.
    pub fn may_hold(&mut self, facts: &Facts) -> bool {
        facts.relations.is_empty() || !matches!(self.solve(facts), Answer::Impossible)
    }

    /// True only if the condition certainly follows from the facts.
    pub fn implies(&mut self, facts: &Facts, condition: Condition) -> bool {
        facts.denying(&mut self.terms, condition).is_none_or(|denied| !self.may_hold(&denied))
    }

    pub fn implies_zero(&mut self, facts: &Facts, term: Term) -> bool {
        if let Some(number) = term.as_number() {
            return number == 0;
        }
        let is_zero = Condition::is_zero(&mut self.terms, term);
        self.implies(facts, is_zero)
    }

    /// The value of a term, given those of all its variables.
    pub fn evaluate(&mut self, term: Term, model: &[u8]) -> u32 {
        let value = |variable: Variable| Some(model[variable.0 as usize]);
        let number = Substitution::new(value).apply(&mut self.terms, term).as_number();
        number.expect("no variable is left")
    }
}
