//! Arithmetic on decimal variables.

use super::{Legaliser, MOST_ADDED, MOST_ROUNDS, less};
use crate::flow::rows::{MOST_FACTOR, RADIX};
use crate::flow::{Builder, Op, Statement, Value, Var};

impl Legaliser<'_> {
    /// Arithmetic that does not wrap.
    pub(super) fn in_decimal(&mut self, statement: &Statement) -> Option<()> {
        let result = self.decimal();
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
                Op::Add if self.is_decimal(right) => self.add(Op::Add, result, right, left)?,
                Op::Multiply => self.multiply(result, left, right)?,
                Op::DivMod => results.push(self.divide(result, left, right)?),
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
        match (self.is_decimal(to.into()), self.is_decimal(from)) {
            (true, false) if from.var().is_some() && self.kinds.most(from) > MOST_ADDED => {
                self.add(Op::Add, to, Value::Const(0), from)?;
            }
            (false, true) if self.kinds.most(to.into()) > u8::MAX.into() => return None,
            _ => self.out.copy(to, from),
        }
        Some(())
    }

    pub(super) fn as_decimal(&mut self, value: Value) -> Option<Value> {
        if self.is_decimal(value) { Some(value) } else { self.decimal_copy(value).map(Value::Var) }
    }

    pub(super) fn decimal_copy(&mut self, value: Value) -> Option<Var> {
        let copy = self.decimal();
        self.assign(copy, value).map(|()| copy)
    }

    /// Adds or subtracts.
    fn add(&mut self, op: Op, to: Var, left: Value, right: Value) -> Option<()> {
        let left = self.as_decimal(left)?;
        if self.is_decimal(right) || self.kinds.most(right) <= MOST_ADDED {
            self.out.add(op, &[left, right], &[to]);
        } else if right.constant().is_some() {
            let right = self.as_decimal(right)?;
            self.out.add(op, &[left, right], &[to]);
        } else {
            self.out.copy(to, left);
            self.repeat(right, |this| this.add(op, to, to.into(), Value::Const(1)))?;
        }
        Some(())
    }

    fn multiply(&mut self, product: Var, left: Value, right: Value) -> Option<()> {
        let key = |it: Value| {
            (!self.kinds.is_tally(it), self.is_decimal(it), it.var().is_some(), self.kinds.most(it))
        };
        let (large, small) = if key(left) < key(right) { (right, left) } else { (left, right) };
        if small.constant().is_some_and(|factor| (1..=MOST_FACTOR).contains(&factor)) {
            let large = self.as_decimal(large)?;
            self.out.add(Op::Multiply, &[large, small], &[product]);
            return Some(());
        }
        self.out.copy(product, Value::Const(0));
        let is_few = !self.is_decimal(small) && self.kinds.most(small) <= MOST_ROUNDS;
        if is_few || self.kinds.is_tally(small) {
            return self.repeat(small, |this| this.add(Op::Add, product, product.into(), large));
        }
        let (shifted, rest) = (self.decimal_copy(large)?, self.decimal_copy(small)?);
        let is_zero = self.out.equals(rest, 0);
        Builder::repeat_while(self, is_zero, false, |this| {
            let digit = this.divide(rest, rest.into(), Value::Const(RADIX))?;
            this.repeat(digit.into(), |this| {
                this.add(Op::Add, product, product.into(), shifted.into())
            })?;
            this.multiply(shifted, shifted.into(), Value::Const(RADIX))
        })
    }

    /// Returns the remainder's variable.
    fn divide(&mut self, quotient: Var, dividend: Value, divisor: Value) -> Option<Var> {
        if divisor.constant().is_some_and(|by| (1..=MOST_FACTOR).contains(&by)) {
            let (dividend, remainder) =
                (self.as_decimal(dividend)?, self.ordinary(self.kinds.most(divisor) - 1));
            self.out.add(Op::DivMod, &[dividend, divisor], &[quotient, remainder]);
            return Some(remainder);
        }
        // Restoring division: doubles the divisor until it is too large, then halves it back.
        let (rest, divisor) = (self.decimal_copy(dividend)?, self.as_decimal(divisor)?);
        let (shifted, two) = (self.decimal_copy(divisor)?, Value::Const(2));
        let is_too_large = less(rest.into(), shifted.into());
        self.out.copy(quotient, Value::Const(0));
        Builder::repeat_while(self, is_too_large, false, |this| {
            this.multiply(shifted, shifted.into(), two)
        })?;
        Builder::repeat_while(self, less(divisor, shifted.into()), true, |this| {
            this.divide(shifted, shifted.into(), two)?;
            let bit = this.ordinary(1);
            this.out.copy(bit, Value::Const(0));
            Builder::when(this, is_too_large, false, |this| {
                this.out.copy(bit, Value::Const(1));
                this.add(Op::Subtract, rest, rest.into(), shifted.into())
            })?;
            this.multiply(quotient, quotient.into(), two)?;
            this.add(Op::Add, quotient, quotient.into(), bit.into())
        })?;
        Some(rest)
    }
}
