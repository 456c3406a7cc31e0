//! Polynomials and costs as operations, with numbers folded on the way.

use tapesmith_passes::fold::{Cost, CostTerm, Expr, MAX_STEPS, Offset};

use super::Builder;
use crate::jit::ir::{Binary, Compute, Operand};

impl Builder {
    pub(super) fn assign(&mut self, cell: Offset, value: &Expr) {
        let gain = value.clone() - &Expr::cell(self.width, cell);
        if gain.reads(cell) {
            let value = self.evaluate(value);
            self.write(cell, value);
        } else {
            self.add_to_cell(cell, &gain, None);
        }
    }

    /// Adds `gain`, or a multiple of it. The cell comes in last, so that it can be added to in place.
    pub(super) fn add_to_cell(&mut self, cell: Offset, gain: &Expr, times: Option<Operand>) {
        let negative = match gain.terms() {
            [] => times.is_some() && gain.constant() == self.width.mask(),
            terms => terms.iter().all(|term| term.scale == self.width.mask()),
        };
        let mut gain = if negative { self.evaluate(&-gain.clone()) } else { self.evaluate(gain) };
        if let Some(times) = times {
            gain = self.multiply(times, gain);
        }
        let old = self.read(cell);
        let new = if negative { self.subtract(old, gain) } else { self.add(old, gain) };
        self.write(cell, new);
    }

    pub(super) fn evaluate(&mut self, expr: &Expr) -> Operand {
        let mut sum = Operand::number(expr.constant().into());
        let minus_one = self.width.mask();
        // Subtracting last saves a negation.
        for subtracted in [false, true] {
            for term in expr.terms().iter().filter(|it| (it.scale == minus_one) == subtracted) {
                let scale = if subtracted { 1 } else { self.width.signed(term.scale) };
                let mut product = Operand::number(scale.into());
                for &factor in term.factors() {
                    let factor = self.read(factor);
                    product = self.multiply(product, factor);
                }
                sum = if subtracted { self.subtract(sum, product) } else { self.add(sum, product) };
            }
        }
        self.wrapped(sum)
    }

    /// The value of `expr` as a cell would hold it.
    pub(super) fn unsigned(&mut self, expr: &Expr) -> Operand {
        let value = self.evaluate(expr);
        self.widen(value)
    }

    pub(super) fn cost(&mut self, cost: &Cost) -> Operand {
        let mut sum = Operand::number(cost.constant() as i64);
        let mut terms: Vec<_> = cost.terms().iter().collect();
        terms.sort_by_key(|term| term.weight);
        // Terms of one weight, as in a row of clears, share their multiplication.
        let shares = |term: &&CostTerm| term.bound() < MAX_STEPS;
        for group in terms.chunk_by(|a, b| a.weight == b.weight && shares(a) && shares(b)) {
            let weight = Operand::number(group[0].weight as i64);
            let mut total = Operand::number(0);
            for term in group {
                let mut product = Operand::number(1);
                for factor in &term.factors {
                    let factor = self.unsigned(factor);
                    product = self.multiply_steps(product, factor, !shares(term));
                }
                total = self.add(total, product);
            }
            let total = self.multiply_steps(total, weight, !shares(&group[0]));
            sum = self.add(sum, total);
        }
        sum
    }

    pub(super) fn multiply_steps(
        &mut self,
        left: Operand,
        right: Operand,
        may_saturate: bool,
    ) -> Operand {
        if may_saturate {
            self.binary(Binary::SaturatingMultiply, left, right)
        } else {
            self.multiply(left, right)
        }
    }

    /// The same cell value, with an addend that fits any instruction's 32 bits.
    pub(super) fn wrapped(&self, value: Operand) -> Operand {
        Operand { addend: self.width.signed(value.addend as u32).into(), ..value }
    }

    pub(super) fn widen(&mut self, value: Operand) -> Operand {
        match value.base {
            None => Operand::number(self.width.wrap(value.addend as u32).into()),
            Some(base) if value.addend == 0 && self.is_widened[base.index()] => value,
            Some(_) => self.define(Compute::Widen(value)),
        }
    }

    pub(super) fn add(&mut self, left: Operand, right: Operand) -> Operand {
        let sum = match (left.base, right.base) {
            (Some(left), Some(right)) => self.binary(Binary::Add, left.into(), right.into()),
            (left, right) => Operand { base: left.or(right), addend: 0 },
        };
        sum.plus(left.addend).plus(right.addend)
    }

    pub(super) fn subtract(&mut self, left: Operand, right: Operand) -> Operand {
        let addend = left.addend.wrapping_sub(right.addend);
        match (left.base, right.base) {
            (base, None) => Operand { base, addend },
            (left, right) if left == right => Operand::number(addend),
            (None, Some(right)) => {
                self.binary(Binary::Subtract, Operand::number(addend), right.into())
            }
            (Some(left), Some(right)) => {
                self.binary(Binary::Subtract, left.into(), right.into()).plus(addend)
            }
        }
    }

    pub(super) fn multiply(&mut self, left: Operand, right: Operand) -> Operand {
        let (value, scale) = match (left.as_number(), right.as_number()) {
            (_, Some(scale)) => (left, scale),
            (Some(scale), None) => (right, scale),
            (None, None) => return self.binary(Binary::Multiply, left, right),
        };
        let product = match value.base {
            Some(base) if scale == 1 => base.into(),
            Some(base) if scale != 0 => {
                self.binary(Binary::Multiply, base.into(), Operand::number(scale))
            }
            _ => Operand::number(0),
        };
        product.plus(value.addend.wrapping_mul(scale))
    }

    pub(super) fn shift_right(&mut self, value: Operand, bits: u32) -> Operand {
        if bits == 0 { value } else { self.define(Compute::ShiftRight(value, bits)) }
    }

    pub(super) fn binary(&mut self, binary: Binary, left: Operand, right: Operand) -> Operand {
        self.define(Compute::Binary(binary, left, right))
    }
}
