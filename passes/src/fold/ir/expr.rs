//! Polynomials over the values of cells, in the wrapping arithmetic of one cell width.

use std::ops::{Add, Neg, Sub};

use smallvec::SmallVec;

use super::place::Offset;
use crate::brainfuck::dialect::Width;

/// Enough for three nested counted loops; deeper nests are rare.
const MAX_DEGREE: usize = 3;
/// A longer polynomial costs more than the assignments that it would replace.
const MAX_TERMS: usize = 8;
const NO_FACTOR: Offset = Offset(i32::MAX);

/// A product of one to three cells and a number that is not zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    /// Sorted, so the unused places come last.
    factors: [Offset; MAX_DEGREE],
    pub scale: u32,
}

impl Term {
    pub fn factors(&self) -> &[Offset] {
        &self.factors[..self.factors.iter().filter(|&&factor| factor != NO_FACTOR).count()]
    }

    /// The cell, unless this is a product of several.
    pub fn single(&self) -> Option<Offset> {
        (self.factors[1] == NO_FACTOR).then_some(self.factors[0])
    }
}

/// Always in normal form, so equal polynomials compare equal.
#[derive(Debug, PartialEq, Eq)]
pub struct Expr {
    width: Width,
    constant: u32,
    /// Sorted by their factors.
    terms: SmallVec<[Term; 2]>,
}

/// A derived clone would copy the terms one by one.
impl Clone for Expr {
    fn clone(&self) -> Self {
        Self { terms: SmallVec::from_slice(&self.terms), ..*self }
    }
}

impl Expr {
    pub fn number(width: Width, value: u32) -> Self {
        Self { width, constant: width.wrap(value), terms: SmallVec::new() }
    }

    pub fn cell(width: Width, cell: Offset) -> Self {
        let mut expr = Self::number(width, 0);
        expr.terms.push(Term { factors: [cell, NO_FACTOR, NO_FACTOR], scale: 1 });
        expr
    }

    pub fn width(&self) -> Width {
        self.width
    }

    pub fn constant(&self) -> u32 {
        self.constant
    }

    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The cells that are read, some perhaps twice.
    pub fn cells(&self) -> impl Iterator<Item = Offset> + '_ {
        self.terms.iter().flat_map(|term| term.factors().iter().copied())
    }

    pub fn reads(&self, cell: Offset) -> bool {
        self.terms.iter().any(|term| term.factors.contains(&cell))
    }

    pub fn as_number(&self) -> Option<u32> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn is_zero(&self) -> bool {
        self.as_number() == Some(0)
    }

    /// `n`, if this is `cell + n`.
    pub fn as_increment(&self, cell: Offset) -> Option<u32> {
        matches!(self.terms[..], [term] if term.single() == Some(cell) && term.scale == 1)
            .then_some(self.constant)
    }

    pub fn is_linear(&self) -> bool {
        self.terms.iter().all(|term| term.single().is_some())
    }

    pub fn plus(mut self, value: u32) -> Self {
        self.constant = self.width.wrap(self.constant.wrapping_add(value));
        self
    }

    pub fn scaled(&self, scale: u32) -> Self {
        let mut result = Self::number(self.width, 0);
        result.add_scaled(self, scale);
        result
    }

    /// A polynomial that doubles to this one, if every coefficient is even.
    pub fn halved(&self) -> Option<Self> {
        let mut half = self.clone();
        let scales = half.terms.iter_mut().map(|term| &mut term.scale);
        for coefficient in scales.chain([&mut half.constant]) {
            *coefficient = coefficient.is_multiple_of(2).then_some(*coefficient / 2)?;
        }
        Some(half)
    }

    /// `None` where the product would be too large to be worth having.
    pub fn times(&self, other: &Self) -> Option<Self> {
        let mut product = self.scaled(other.constant);
        for right in &other.terms {
            product.add_term(right.factors, right.scale.wrapping_mul(self.constant));
            for left in &self.terms {
                let (these, those) = (left.factors().len(), right.factors());
                let mut factors = left.factors;
                factors.get_mut(these..these + those.len())?.copy_from_slice(those);
                factors.sort_unstable();
                product.add_term(factors, left.scale.wrapping_mul(right.scale));
            }
        }
        product.if_small()
    }

    /// Puts `value(cell)` in the place of every cell. `None` where the result would be too large.
    pub fn substitute(&self, value: impl Fn(Offset) -> Self) -> Option<Self> {
        let mut result = Self::number(self.width, self.constant);
        for term in &self.terms {
            let mut product = value(term.factors[0]);
            for &factor in &term.factors()[1..] {
                product = product.times(&value(factor))?;
            }
            result.add_scaled(&product, term.scale);
        }
        result.if_small()
    }

    /// Renames every cell to the one `distance` to its right.
    pub fn shift(&mut self, distance: Offset) {
        let factors = self.terms.iter_mut().flat_map(|term| &mut term.factors);
        factors.filter(|factor| **factor != NO_FACTOR).for_each(|factor| *factor += distance);
    }

    fn if_small(self) -> Option<Self> {
        (self.terms.len() <= MAX_TERMS).then_some(self)
    }

    fn add_scaled(&mut self, other: &Self, scale: u32) {
        self.constant =
            self.width.wrap(self.constant.wrapping_add(other.constant.wrapping_mul(scale)));
        for term in &other.terms {
            self.add_term(term.factors, term.scale.wrapping_mul(scale));
        }
    }

    fn add_term(&mut self, factors: [Offset; MAX_DEGREE], scale: u32) {
        let scale = self.width.wrap(scale);
        if scale == 0 {
            return;
        }
        let place = self.terms.iter().take_while(|term| term.factors < factors).count();
        match self.terms.get_mut(place) {
            Some(term) if term.factors == factors => {
                term.scale = self.width.wrap(term.scale.wrapping_add(scale));
                if term.scale == 0 {
                    self.terms.remove(place);
                }
            }
            _ => self.terms.insert(place, Term { factors, scale }),
        }
    }
}

impl Add<&Self> for Expr {
    type Output = Self;
    fn add(mut self, other: &Self) -> Self {
        self.add_scaled(other, 1);
        self
    }
}

impl Sub<&Self> for Expr {
    type Output = Self;
    fn sub(mut self, other: &Self) -> Self {
        self.add_scaled(other, u32::MAX);
        self
    }
}

impl Neg for Expr {
    type Output = Self;
    fn neg(self) -> Self {
        self.scaled(u32::MAX)
    }
}

/// A value that changes by `step` each round is zero after this many times itself rounds.
/// An even step may pass zero by, and has no such number.
#[inline]
pub fn rounds_per_unit(step: u32) -> Option<u32> {
    let odd = (step % 2 == 1).then_some(step.wrapping_neg())?;
    // Newton's method: an odd number is its own inverse to three bits, and each turn doubles them.
    Some(
        (0..4).fold(odd, |inverse, _| {
            inverse.wrapping_mul(2u32.wrapping_sub(odd.wrapping_mul(inverse)))
        }),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_odd_step_reaches_zero() {
        for step in (1..=u32::MAX).step_by(2 * 65_537) {
            assert_eq!(rounds_per_unit(step).unwrap().wrapping_mul(step), u32::MAX);
        }
        assert_eq!(rounds_per_unit(6), None);
    }

    #[test]
    fn equal_polynomials_compare_equal() {
        let [a, b] = [0, 1].map(|cell| Expr::cell(Width::W8, Offset(cell)));
        let product = (a.clone() + &b).times(&(a.clone() - &b)).unwrap();
        assert_eq!(product, a.times(&a).unwrap() - &b.times(&b).unwrap());
        assert!(product.scaled(256).is_zero());
        assert_eq!(product.times(&product), None);
    }
}
