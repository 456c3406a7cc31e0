//! The path condition: what the branches taken so far say of the unknown bytes.
//!
//! A condition on one byte is decided exactly, by trying its 256 values, and narrows the set of
//! values that the byte may have. A condition on several is only recorded, for the SAT solver.

use tapesmith_passes::brainfuck::dialect::Width;

use super::byte_set::ByteSet;
use super::evaluate::Substitution;
use super::term::{Support, Term, Terms, Variable};

/// That an 8-bit term has one of some values.
#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub term: Term,
    pub values: ByteSet,
}

/// A condition that the facts leave open, as the two ways to narrow them.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    subject: Subject,
    holds: ByteSet,
    fails: ByteSet,
}

#[derive(Clone, Copy, Debug)]
enum Subject {
    Variable(Variable),
    /// Of several variables, with no constant.
    Term(Term),
}

#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// The values that each variable may have; never none.
    pub(super) domains: Vec<ByteSet>,
    /// Conditions on several variables. Together they may be impossible.
    pub(super) relations: Vec<Condition>,
}

impl Condition {
    pub fn is_zero(terms: &mut Terms, term: Term) -> Self {
        if term.width == Width::W8 {
            Self { term, values: ByteSet::of(0) }
        } else {
            Self::is_set(terms.zero_flag(term))
        }
    }

    /// That a term which is 0 or 1 is 1.
    pub fn is_set(flag: Term) -> Self {
        Self { term: flag, values: !ByteSet::of(0) }
    }
}

impl Facts {
    /// A new unknown byte with one of these values, of which there must be some.
    pub fn fresh(&mut self, terms: &mut Terms, values: ByteSet) -> Term {
        self.domains.push(values);
        match values.single() {
            Some(byte) => Term::number(Width::W8, byte.into()),
            None => terms.byte(Variable(self.domains.len() as u32 - 1)),
        }
    }

    pub fn variables(&self) -> usize {
        self.domains.len()
    }

    /// The lowest value of each variable, which may break the relations.
    pub(super) fn lowest(&self) -> Vec<u8> {
        self.domains.iter().filter_map(|domain| domain.iter().next()).collect()
    }

    /// Roughly how much there is to copy.
    pub fn size(&self) -> usize {
        self.domains.len() + self.relations.len()
    }

    /// Replaces the variables that have only one value left.
    pub fn substitution(&self) -> Substitution<impl Fn(Variable) -> Option<u8>> {
        Substitution::new(|variable: Variable| self.domains[variable.0 as usize].single())
    }

    /// The values that a term may have, in order; `None` if it has several variables.
    pub fn values(&self, terms: &mut Terms, term: Term) -> Option<Vec<u32>> {
        match terms.support(term) {
            Support::None => Some(vec![term.constant]),
            Support::One(variable) => {
                let (table, domain) = (terms.table(term), self.domains[variable.0 as usize]);
                let mut values: Vec<_> =
                    domain.iter().map(|byte| table[usize::from(byte)]).collect();
                values.sort_unstable();
                values.dedup();
                Some(values)
            }
            Support::Many => None,
        }
    }

    /// Whether the condition holds, if that follows without the SAT solver.
    pub fn decide(&self, terms: &mut Terms, condition: Condition) -> Result<bool, Split> {
        let Condition { term, values } = condition;
        let passes = |sum: u32| values.contains(sum.wrapping_add(term.constant) as u8);
        let (subject, possible, passing) = match terms.support(term) {
            Support::None => return Ok(passes(0)),
            Support::One(variable) => {
                let passing = ByteSet::selected(&terms.sum_table(term), passes);
                (Subject::Variable(variable), self.domains[variable.0 as usize], passing)
            }
            Support::Many => {
                // `a - b` and `b - a` are recorded as one term.
                let sign = if terms.leading(term) > 0x80 { u32::MAX } else { 1 };
                let sum = terms.scale(Term { constant: 0, ..term }, sign);
                let known = self.relations.iter().find(|known| known.term == sum);
                let passes = |&byte: &u8| passes(sign.wrapping_mul(byte.into()));
                let passing = (0..=u8::MAX).filter(passes).collect();
                (Subject::Term(sum), known.map_or(ByteSet::FULL, |known| known.values), passing)
            }
        };
        let (holds, fails) = (possible & passing, possible & !passing);
        if holds.is_empty() || fails.is_empty() {
            return Ok(fails.is_empty());
        }
        Err(Split { subject, holds, fails })
    }

    /// Whether a split would add a relation to others, which it may contradict unnoticed.
    pub fn may_contradict(&self, split: &Split) -> bool {
        let is_new = |term| self.relations.iter().all(|known| known.term != term);
        matches!(split.subject, Subject::Term(term) if is_new(term)) && !self.relations.is_empty()
    }

    /// Takes one way of a split that these facts gave. `None` if that is plainly impossible;
    /// otherwise whether some variable now has only one value.
    pub fn assume(&mut self, terms: &mut Terms, split: &Split, holds: bool) -> Option<bool> {
        let values = if holds { split.holds } else { split.fails };
        let variable = match split.subject {
            Subject::Variable(variable) => variable,
            Subject::Term(term) => {
                self.relations.retain(|known| known.term != term);
                self.relations.push(Condition { term, values });
                return Some(false);
            }
        };
        self.domains[variable.0 as usize] = values;
        if values.single().is_none() {
            return Some(false);
        }
        // With one variable fewer, a relation may now be a condition on one.
        for Condition { term, values } in std::mem::take(&mut self.relations) {
            let term = self.substitution().apply(terms, term);
            match self.decide(terms, Condition { term, values }) {
                Ok(holds) => holds.then_some(())?,
                Err(split) => _ = self.assume(terms, &split, true)?,
            }
        }
        Some(true)
    }

    /// These facts and that the condition fails, unless that is plainly impossible.
    pub fn denying(&self, terms: &mut Terms, condition: Condition) -> Option<Self> {
        match self.decide(terms, condition) {
            Ok(holds) => (!holds).then(|| self.clone()),
            Err(split) => {
                let mut facts = self.clone();
                facts.assume(terms, &split, false).map(|_| facts)
            }
        }
    }
}
