//! Induction: how long a path through a loop repeats, and what its rounds cost, when the values
//! that it tests change by a fixed step each round.

use super::{Conditions, State};
use crate::fold::ir::{Cost, Expr, Limit, MAX_STEPS, rounds_per_unit};

/// A test for "not zero" that a repeated path passes only so many times.
pub struct Countdown {
    pub tested: Expr,
    /// Exact if its divisor is one. An even step may pass zero by, and then goes on for longer.
    pub rounds: Limit,
}

impl Countdown {
    /// Takes each tested value with its step.
    pub fn for_tests(mut tests: Vec<(Expr, u32)>) -> Option<Vec<Self>> {
        let mut countdowns = Vec::new();
        while !tests.is_empty() {
            countdowns.push(Self::for_carry(&mut tests).or_else(|| {
                let (tested, step) = tests.remove(0);
                Self::for_one(tested, step)
            })?);
        }
        Some(countdowns)
    }

    /// Whether this ends at most one round after `limit`, which counts the steps that a value has
    /// room for. The step in the last round is one that no round sees.
    fn ends_within(&self, limit: &Limit) -> bool {
        let excess = (self.rounds.value.clone() - &limit.value).as_number();
        let is_small = limit.divisor <= limit.value.width().mask() / 2;
        is_small
            && limit.divisor == self.rounds.divisor
            && excess.is_some_and(|it| it <= limit.divisor)
    }

    fn for_one(tested: Expr, step: u32) -> Option<Self> {
        let twos = step.trailing_zeros();
        let odd = (tested.width().signed(step) >> twos) as u32;
        let rounds = Limit { value: tested.scaled(rounds_per_unit(odd)?), divisor: 1 << twos };
        Some(Self { tested, rounds })
    }

    /// Adding `n` with a carry tests `x`, `x + 1` and so on, `n` values in all, and each grows by
    /// `n`. If `tests` starts with such a row, takes it out; it first fails after `-x / n` rounds.
    fn for_carry(tests: &mut Vec<(Expr, u32)>) -> Option<Self> {
        let (first, step) = tests[0].clone();
        let step = first.width().signed(step);
        let length = step.unsigned_abs();
        (2..=tests.len()).contains(&(length as usize)).then_some(())?;
        let row: Vec<Expr> = (0..step.abs())
            .map(|index| first.clone().plus((index * step.signum()) as u32))
            .collect();
        row.iter().all(|member| tests.iter().any(|(tested, _)| tested == member)).then_some(())?;
        tests.retain(|(tested, _)| !row.contains(tested));
        let value = if step > 0 { -first.clone() } else { first.clone() };
        Some(Self { tested: first, rounds: Limit { value, divisor: length } })
    }
}

/// What each round of a steady path costs: an arithmetic series, for as long as no cell wraps.
pub struct RoundCost {
    pub first: Cost,
    pub growth: i64,
    /// Whether no factor changes. The growth is also zero where their changes cancel.
    pub is_fixed: bool,
    /// How long each changing factor lasts before it wraps, unless a countdown ends first.
    pub limits: Vec<Limit>,
}

impl RoundCost {
    pub fn new(effect: &State, conditions: &Conditions, countdowns: &[Countdown]) -> Option<Self> {
        let first = effect.cost().map(|factor| conditions.reduce(factor))?;
        let mut cost = Self { first: first.clone(), growth: 0, is_fixed: true, limits: Vec::new() };
        // The factors that wrap in none of the rounds, each with its countdown and direction.
        let mut covered: Vec<(&Expr, usize, bool)> = Vec::new();
        for term in first.terms() {
            for factor in &term.factors {
                let width = factor.width();
                let step = width.signed(conditions.reduce(&effect.change(factor)?)?.as_number()?);
                if step == 0 {
                    continue;
                }
                let total = first.bound().checked_mul(width.modulus())?;
                (term.factors.len() == 1 && total < MAX_STEPS).then_some(())?;
                cost.growth += term.weight as i64 * i64::from(step);
                cost.is_fixed = false;
                let room = if step < 0 { factor.clone() } else { -factor.clone().plus(1) };
                let limit = Limit { value: room, divisor: step.unsigned_abs() };
                let Some(countdown) = countdowns.iter().position(|it| it.ends_within(&limit))
                else {
                    cost.limits.push(limit);
                    continue;
                };
                // Two such factors are a fixed distance apart, so `x + (x + 1)` is `2x + 1`.
                match covered.iter().find(|it| (it.1, it.2) == (countdown, step < 0)) {
                    Some((earlier, ..)) => cost.first.merge_terms(factor, earlier),
                    None => covered.push((factor, countdown, step < 0)),
                }
            }
        }
        Some(cost)
    }
}
