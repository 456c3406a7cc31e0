//! How many steps of the source a piece of folded code stands for.
//!
//! Folding keeps the count exact by turning it into a formula: `[->+<]` costs `5*[0]`, and a loop
//! that runs it `[3]` times on the same value costs `[3]` times that. Unlike an [`Expr`], a cost
//! does not wrap.

use std::slice;

use smallvec::SmallVec;

use super::expr::Expr;
use super::place::{Offset, Resume};
use crate::brainfuck::LoopId;

/// Each term of a cost saturates here, and no engine is ever given this many steps at once.
pub const MAX_STEPS: u64 = 1 << 57;
/// The sum of this many saturated terms, and a few more, fits in an `i64`.
const MAX_TERMS: usize = 48;
/// A charge that may be larger checks for itself. Smaller ones come out of a margin, which the
/// baseline interpreter spends at the end of a run in about a millisecond.
const MAX_UNCHECKED: u64 = 1 << 16;

/// `constant` plus the sum of the terms.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    constant: u64,
    terms: Vec<CostTerm>,
    /// For a profile: how many rounds of each loop start in those steps.
    rounds: Vec<(LoopId, Cost)>,
}

/// `weight` times the factors, each taken as an unsigned cell value. No factor is a number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CostTerm {
    pub weight: u64,
    pub factors: SmallVec<[Expr; 1]>,
}

/// Takes `cost` from the steps left, before the commands that it pays for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Charge {
    pub cost: Cost,
    /// Where to give up, with nothing taken, if the steps left do not cover it.
    pub check: Option<Resume>,
}

impl Charge {
    /// Checks only if it may be large, since a check keeps the other passes from working across it.
    pub fn new(cost: Cost, resume: Option<Resume>) -> Self {
        Self { check: resume.filter(|_| cost.bound() > MAX_UNCHECKED), cost }
    }
}

fn product(left: u64, right: u64) -> u64 {
    left.saturating_mul(right).min(MAX_STEPS)
}

impl CostTerm {
    /// The most that it can be.
    pub fn bound(&self) -> u64 {
        self.value(|factor| factor.width().mask())
    }

    fn value(&self, factor: impl Fn(&Expr) -> u32) -> u64 {
        self.factors.iter().map(|it| factor(it).into()).fold(self.weight, product)
    }
}

impl Cost {
    pub fn number(steps: u64) -> Self {
        Self { constant: steps, ..Self::default() }
    }

    /// The same steps, as one round of a loop.
    pub fn as_round_of(self, id: LoopId) -> Self {
        Self { rounds: vec![(id, Self::number(1))], ..self }
    }

    /// Each count reads only cells that the steps do, and is at most the steps.
    pub fn rounds(&self) -> &[(LoopId, Self)] {
        &self.rounds
    }

    pub fn constant(&self) -> u64 {
        self.constant
    }

    pub fn terms(&self) -> &[CostTerm] {
        &self.terms
    }

    pub fn as_number(&self) -> Option<u64> {
        (self.terms.is_empty() && self.rounds.is_empty()).then_some(self.constant)
    }

    pub fn is_zero(&self) -> bool {
        self.as_number() == Some(0)
    }

    pub fn factors(&self) -> impl Iterator<Item = &Expr> {
        self.terms.iter().flat_map(|term| &term.factors)
    }

    pub fn cells(&self) -> impl Iterator<Item = Offset> {
        self.factors().flat_map(Expr::cells)
    }

    /// Given the value of each factor, as a cell holds it.
    pub fn value(&self, factor: impl Fn(&Expr) -> u32) -> u64 {
        self.terms.iter().map(|term| term.value(&factor)).sum::<u64>() + self.constant
    }

    /// The most that it can be.
    pub fn bound(&self) -> u64 {
        self.value(|factor| factor.width().mask())
    }

    /// `None`, here and below, where the result would have too many terms.
    pub fn plus(mut self, other: &Self) -> Option<Self> {
        self.add_term(other.constant, []);
        other.terms.iter().for_each(|term| self.add_term(term.weight, term.factors.clone()));
        for (id, count) in &other.rounds {
            match self.rounds.iter_mut().find(|it| it.0 == *id) {
                Some((_, sum)) => *sum = std::mem::take(sum).plus(count)?,
                None => self.rounds.push((*id, count.clone())),
            }
        }
        self.if_small()
    }

    pub fn times(&self, factor: &Expr) -> Option<Self> {
        let mut result =
            Self { rounds: self.map_rounds(|it| it.times(factor))?, ..Self::default() };
        result.add_term(self.constant, [factor.clone()]);
        for term in &self.terms {
            result.add_term(term.weight, term.factors.iter().chain([factor]).cloned());
        }
        result.if_small()
    }

    /// Replaces every factor.
    pub fn map(&self, replace: impl Fn(&Expr) -> Option<Expr>) -> Option<Self> {
        let rounds = self.map_rounds(|count| count.map_terms(&replace))?;
        Some(Self { rounds, ..self.map_terms(&replace)? })
    }

    /// Drops the counts that become zero.
    fn map_rounds(&self, change: impl Fn(&Self) -> Option<Self>) -> Option<Vec<(LoopId, Self)>> {
        let changed = self.rounds.iter().map(|(id, count)| Some((*id, change(count)?)));
        changed.filter(|it| it.as_ref().is_none_or(|(_, count)| !count.is_zero())).collect()
    }

    fn map_terms(&self, replace: &impl Fn(&Expr) -> Option<Expr>) -> Option<Self> {
        let mut result = Self::number(self.constant);
        for term in &self.terms {
            let factors: Option<SmallVec<[Expr; 1]>> = term.factors.iter().map(replace).collect();
            result.add_term(term.weight, factors?);
        }
        Some(result)
    }

    /// Adds the term whose only factor is `factor` to the one with `kept`. The two must differ by
    /// a number, with no wrap between them. Does nothing if the constant would become negative.
    pub fn merge_terms(&mut self, factor: &Expr, kept: &Expr) {
        let place = |only: &Expr| {
            let place = self.terms.iter().position(|it| it.factors[..] == *slice::from_ref(only));
            place.expect("a term with that factor")
        };
        let (index, into) = (place(factor), place(kept));
        let distance = (factor.clone() - kept).as_number().expect("a fixed distance");
        let weight = self.terms[index].weight;
        let gain = i64::from(factor.width().signed(distance)) * weight as i64;
        if let Some(constant) = self.constant.checked_add_signed(gain) {
            self.constant = constant;
            self.terms[into].weight += weight;
            self.terms.remove(index);
        }
    }

    fn if_small(self) -> Option<Self> {
        (self.terms.len().max(self.rounds.len()) <= MAX_TERMS).then_some(self)
    }

    fn add_term(&mut self, weight: u64, factors: impl IntoIterator<Item = Expr>) {
        let mut new = CostTerm { weight, factors: SmallVec::new() };
        for factor in factors {
            match factor.as_number() {
                Some(number) => new.weight = product(new.weight, number.into()),
                None => new.factors.push(factor),
            }
        }
        let sum = match self.terms.iter_mut().find(|term| term.factors == new.factors) {
            Some(term) => &mut term.weight,
            None if new.factors.is_empty() || new.weight == 0 => &mut self.constant,
            None => return self.terms.push(new),
        };
        *sum = (*sum + new.weight).min(MAX_STEPS);
    }
}
