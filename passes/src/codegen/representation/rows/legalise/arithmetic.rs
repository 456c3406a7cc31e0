//! Arithmetic on numbers in rows.

use super::{Legaliser, MOST_ADDED, MOST_ROUNDS, less};
use crate::flow::rows::{MOST_FACTOR, RADIX};
use crate::flow::{Builder, Op, Statement, Value, Var};

impl Legaliser<'_> {
    /// Arithmetic that does not wrap.
    pub(super) fn in_digits(&mut self, statement: &Statement, rounds: Rounds) -> Option<()> {
        let result = self.number();
        let mut results = vec![result];
        match (self.integers.affine(statement), &statement.inputs[..]) {
            (Some(term), inputs) => {
                let base = inputs.iter().find(|it| it.var().is_some()).copied();
                let step = Value::Const(u32::try_from(term.offset.abs()).ok()?);
                match base {
                    None => self.assign(result, step)?,
                    Some(base) if term.offset == 0 => self.assign(result, base)?,
                    Some(base) if term.offset > 0 => self.add(Op::Add, result, base, step)?,
                    Some(base) => self.add(Op::Subtract, result, base, step)?,
                }
            }
            (None, &[left, right]) => match statement.op {
                Op::Add if self.is_number(right) => self.add(Op::Add, result, right, left)?,
                Op::Multiply => self.multiply(result, left, right)?,
                Op::DivMod => results.push(self.divide(result, left, right, rounds)?),
                _ => self.add(statement.op.clone(), result, left, right)?,
            },
            _ => return None,
        }
        statement
            .outputs
            .iter()
            .zip(results)
            .try_for_each(|(&to, from)| self.assign(to, from.into()))
    }

    pub(super) fn assign(&mut self, to: Var, from: Value) -> Option<()> {
        match (self.is_number(to.into()), self.is_number(from)) {
            (true, false) if from.var().is_some() && self.kinds.most(from) > MOST_ADDED => {
                self.add(Op::Add, to, Value::Const(0), from)?;
            }
            (false, true) if self.kinds.most(to.into()) > u8::MAX.into() => return None,
            _ => self.out.copy(to, from),
        }
        Some(())
    }

    pub(super) fn as_number(&mut self, value: Value) -> Option<Value> {
        if self.is_number(value) { Some(value) } else { self.number_copy(value).map(Value::Var) }
    }

    pub(super) fn number_copy(&mut self, value: Value) -> Option<Var> {
        let copy = self.number();
        self.assign(copy, value).map(|()| copy)
    }

    /// Adds or subtracts.
    fn add(&mut self, op: Op, to: Var, left: Value, right: Value) -> Option<()> {
        let left = self.as_number(left)?;
        if self.is_number(right) || self.kinds.most(right) <= MOST_ADDED {
            self.out.add(op, &[left, right], &[to]);
        } else if right.constant().is_some() {
            let right = self.as_number(right)?;
            self.out.add(op, &[left, right], &[to]);
        } else {
            self.out.copy(to, left);
            self.repeat(right, |this| this.add(op, to, to.into(), Value::Const(1)))?;
        }
        Some(())
    }

    fn multiply(&mut self, product: Var, left: Value, right: Value) -> Option<()> {
        let key = |it: Value| {
            (!self.kinds.is_tally(it), self.is_number(it), it.var().is_some(), self.kinds.most(it))
        };
        let (large, small) = if key(left) < key(right) { (right, left) } else { (left, right) };
        if small.constant().is_some_and(|factor| (1..=MOST_FACTOR).contains(&factor)) {
            let large = self.as_number(large)?;
            self.out.add(Op::Multiply, &[large, small], &[product]);
            return Some(());
        }
        self.out.copy(product, Value::Const(0));
        let is_few = !self.is_number(small) && self.kinds.most(small) <= MOST_ROUNDS;
        if is_few || self.kinds.is_tally(small) {
            return self.repeat(small, |this| this.add(Op::Add, product, product.into(), large));
        }
        let (shifted, rest) = (self.number_copy(large)?, self.number_copy(small)?);
        let is_zero = self.out.equals(rest, 0);
        Builder::repeat_while(self, is_zero, false, |this| {
            let digit = this.divide_by_constant(rest, rest.into(), RADIX)?;
            this.repeat(digit.into(), |this| {
                this.add(Op::Add, product, product.into(), shifted.into())
            })?;
            this.multiply(shifted, shifted.into(), Value::Const(RADIX))
        })
    }

    /// Returns the remainder's variable. The divisor is at most [`MOST_FACTOR`].
    fn divide_by_constant(&mut self, quotient: Var, dividend: Value, by: u32) -> Option<Var> {
        let (dividend, remainder) = (self.as_number(dividend)?, self.ordinary((by - 1).into()));
        self.out.add(Op::DivMod, &[dividend, Value::Const(by)], &[quotient, remainder]);
        Some(remainder)
    }

    /// Returns the remainder's variable.
    fn divide(
        &mut self,
        quotient: Var,
        dividend: Value,
        divisor: Value,
        rounds: Rounds,
    ) -> Option<Var> {
        if let Some(by) = divisor.constant().filter(|by| (1..=MOST_FACTOR).contains(by)) {
            return self.divide_by_constant(quotient, dividend, by);
        }
        let (rest, divisor) = (self.number_copy(dividend)?, self.as_number(divisor)?);
        self.out.copy(quotient, Value::Const(0));
        if rounds == Rounds::Few {
            Builder::repeat_while(self, less(rest.into(), divisor), false, |this| {
                this.add(Op::Subtract, rest, rest.into(), divisor)?;
                this.add(Op::Add, quotient, quotient.into(), Value::Const(1))
            })?;
        } else {
            self.divide_galloping(quotient, rest, divisor)?;
        }
        Some(rest)
    }

    /// Subtracts the divisor times a power of ten, which rises where that fits and falls where it
    /// does not. So one comparison and one subtraction serve both to scale and to divide.
    fn divide_galloping(&mut self, quotient: Var, rest: Var, divisor: Value) -> Option<()> {
        let (scaled, power) = (self.number_copy(divisor)?, self.number_copy(Value::Const(1))?);
        let (is_done, ten) = (self.out.equals(power, 0), Value::Const(RADIX));
        Builder::repeat_while(self, is_done, false, |this| {
            let fits = |this: &mut Self| {
                this.add(Op::Subtract, rest, rest.into(), scaled.into())?;
                this.add(Op::Add, quotient, quotient.into(), power.into())?;
                [scaled, power].into_iter().try_for_each(|it| this.multiply(it, it.into(), ten))
            };
            let is_too_large = |this: &mut Self| {
                this.divide_by_constant(scaled, scaled.into(), RADIX)?;
                this.divide_by_constant(power, power.into(), RADIX).map(drop)
            };
            let (one, other) =
                Builder::if_else(this, less(rest.into(), scaled.into()), is_too_large, fits);
            one.and(other)
        })
    }
}

/// Whether a division can afford a round for each unit of its quotient.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rounds {
    Few,
    Many,
}
