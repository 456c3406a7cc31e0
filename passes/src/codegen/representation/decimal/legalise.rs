//! Rewrites all that involves a decimal variable in the few forms that have an idiom.
//!
//! With `x`, `y` and `z` decimal, and `n` an ordinary value of at most [`MOST_ADDED`]:
//!
//! ```text
//! x = y        x = y + z     x = y - z     x = y * (1 to 25)      if x < y
//! x = n        x = y + n     x = y - n     x, n = y divmod (1 to 25)
//! x = any constant           n = y         write decimal x        if x in a range that ends by 10
//! ```
//!
//! A division by 10 whose quotient is an ordinary variable gives only the last digit.
//! Other products and quotients become loops of these, with a round for each digit or bit.

use super::Legal;
use crate::brainfuck::dialect::Width;
use crate::flow::analysis::{Integers, Interval, UNBOUNDED, VarSet, Zone, Zones, values_of};
use crate::flow::decimal::{MOST_FACTOR, MOST_GATHERED, RADIX};
use crate::flow::{BlockId, Builder, Exit, Op, Statement, Test, Value, Var};

/// What can be added to a digit at once.
const MOST_ADDED: i64 = (MOST_GATHERED - (RADIX - 1)) as i64;
/// An ordinary variable up to this is added or multiplied by as many rounds of a loop.
pub const MOST_ROUNDS: i64 = u16::MAX as i64;

pub(super) fn legalise(zones: &Zones, decimals: VarSet, cell: Width) -> Option<Legal> {
    let (flow, integers) = (zones.flow, zones.integers);
    let most = zones.values().iter().map(|it| it.most).collect();
    let mut legal = flow.emptied();
    let mut this = Legaliser { out: Builder::new(&mut legal), decimals, most, integers, cell };
    for &id in zones.graph.order.iter().filter(|&&id| id != BlockId::HALT) {
        this.out.begin(id);
        let mut is_legal = true;
        let at_exit = zones.walk(id, |statement, zone| {
            this.out.origin = statement.origin;
            is_legal = is_legal && this.statement(statement, zones, zone).is_some();
        });
        is_legal.then_some(())?;
        this.out.origin = flow[id].exit_origin;
        match at_exit {
            Some(zone) => this.exit(&flow[id].exit, &zone)?,
            None => this.out.leave(Exit::Goto(BlockId::HALT)),
        }
    }
    let Legaliser { decimals, most, .. } = this;
    Some(Legal { flow: legal, decimals, most })
}

struct Legaliser<'a> {
    out: Builder<'a>,
    decimals: VarSet,
    most: Vec<i64>,
    integers: Integers,
    cell: Width,
}

impl<'a> AsMut<Builder<'a>> for Legaliser<'a> {
    fn as_mut(&mut self) -> &mut Builder<'a> {
        &mut self.out
    }
}

impl Legaliser<'_> {
    fn is_decimal(&self, value: Value) -> bool {
        value.var().is_some_and(|var| self.decimals.contains(var))
    }

    fn most(&self, value: Value) -> i64 {
        match value {
            Value::Const(constant) => constant.into(),
            Value::Var(var) => self.most[var.index()],
        }
    }

    fn ordinary(&mut self, most: i64) -> Var {
        self.most.push(most);
        self.out.flow.temporary()
    }

    fn decimal(&mut self) -> Var {
        let var = self.ordinary(UNBOUNDED);
        self.decimals.insert(var);
        var
    }

    fn statement(&mut self, statement: &Statement, zones: &Zones, zone: &Zone) -> Option<()> {
        let reads_decimal = statement.inputs.iter().any(|&it| self.is_decimal(it));
        let writes_decimal = statement.outputs.iter().any(|&it| self.is_decimal(it.into()));
        if reads_decimal && statement.op == Op::WriteDecimal || !(reads_decimal || writes_decimal) {
            self.out.push(statement.clone());
            return Some(());
        }
        let results = statement.op.is_arithmetic().then(|| {
            self.integers.unwrapped(statement, zone).map(|distances| values_of(&distances, zone))
        });
        let is_exact = results.is_some_and(|it| self.integers.correction(it[0]) == Some(0));
        let is_large = results.is_some_and(|it| it[0].most > MOST_ADDED);
        let is_constant = statement.op == Op::Copy && statement.reads().next().is_none();
        let has_idiom =
            matches!(statement.op, Op::Copy | Op::Add | Op::Subtract | Op::Multiply | Op::DivMod);
        if statement.op == Op::DivMod
            && statement.inputs[1] == Value::Const(RADIX)
            && reads_decimal
            && !zones.flow.is_read(statement.outputs[0])
        {
            let [unused, digit] = [(); 2].map(|()| self.ordinary((RADIX - 1).into()));
            self.out.add(Op::DivMod, &statement.inputs, &[unused, digit]);
            return self.assign(statement.outputs[1], digit.into());
        }
        if is_exact && has_idiom && (reads_decimal || is_large || is_constant) {
            let tightened = self.with_tight_inputs(statement, zone);
            return self.in_decimal(&tightened);
        }
        let mut plain = statement.clone();
        for input in &mut plain.inputs {
            *input = self.as_ordinary(*input, zone, statement.op == Op::Write)?;
        }
        let (mut after, mut outputs) = (zone.clone(), VarSet::default());
        outputs.extend(statement.outputs.iter().copied());
        zones.execute(statement, &outputs, &mut after)?;
        let mut conversions = Vec::new();
        for output in &mut plain.outputs {
            if self.is_decimal((*output).into()) {
                let result = self.ordinary(after.interval(*output).most);
                conversions.push((std::mem::replace(output, result), result));
            }
        }
        self.out.push(plain);
        conversions.into_iter().try_for_each(|(to, from)| self.assign(to, from.into()))
    }

    /// The value in an ordinary variable, if it is known to be a byte or only its low byte counts.
    fn as_ordinary(&mut self, value: Value, zone: &Zone, is_written: bool) -> Option<Value> {
        if !self.is_decimal(value) {
            return Some(value);
        }
        let is_byte = zone.interval(self.integers.term(value)).most <= u8::MAX.into();
        (is_byte || (is_written && self.cell == Width::W8)).then_some(())?;
        let byte = self.ordinary(u8::MAX.into());
        self.out.copy(byte, value);
        Some(byte.into())
    }

    /// Copies each ordinary input to a variable that is only as large as the input is here.
    fn with_tight_inputs(&mut self, statement: &Statement, zone: &Zone) -> Statement {
        let mut tightened = statement.clone();
        for input in &mut tightened.inputs {
            if let Some(var) = input.var().filter(|_| !self.is_decimal(*input)) {
                let copy = self.ordinary(zone.interval(var).most);
                self.out.copy(copy, var);
                *input = copy.into();
            }
        }
        tightened
    }

    /// Arithmetic that does not wrap.
    fn in_decimal(&mut self, statement: &Statement) -> Option<()> {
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

    fn assign(&mut self, to: Var, from: Value) -> Option<()> {
        match (self.is_decimal(to.into()), self.is_decimal(from)) {
            (true, false) if from.var().is_some() && self.most(from) > MOST_ADDED => {
                self.add(Op::Add, to, Value::Const(0), from)?;
            }
            (false, true) if self.most(to.into()) > u8::MAX.into() => return None,
            _ => self.out.copy(to, from),
        }
        Some(())
    }

    fn as_decimal(&mut self, value: Value) -> Option<Value> {
        if self.is_decimal(value) { Some(value) } else { self.decimal_copy(value).map(Value::Var) }
    }

    fn decimal_copy(&mut self, value: Value) -> Option<Var> {
        let copy = self.decimal();
        self.assign(copy, value).map(|()| copy)
    }

    /// Adds or subtracts.
    fn add(&mut self, op: Op, to: Var, left: Value, right: Value) -> Option<()> {
        let left = self.as_decimal(left)?;
        if self.is_decimal(right) || self.most(right) <= MOST_ADDED {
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

    fn repeat(&mut self, count: Value, body: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        (self.most(count) <= MOST_ROUNDS).then_some(())?;
        let counter = self.ordinary(self.most(count));
        self.out.copy(counter, count);
        Builder::count_down(self, counter, body)
    }

    fn multiply(&mut self, product: Var, left: Value, right: Value) -> Option<()> {
        let key = |it: Value| (self.is_decimal(it), it.var().is_some(), self.most(it));
        let (large, small) = if key(left) < key(right) { (right, left) } else { (left, right) };
        if small.constant().is_some_and(|factor| (1..=MOST_FACTOR).contains(&factor)) {
            let large = self.as_decimal(large)?;
            self.out.add(Op::Multiply, &[large, small], &[product]);
            return Some(());
        }
        self.out.copy(product, Value::Const(0));
        if !self.is_decimal(small) && self.most(small) <= MOST_ROUNDS {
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
                (self.as_decimal(dividend)?, self.ordinary(self.most(divisor) - 1));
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

    fn exit(&mut self, exit: &Exit, zone: &Zone) -> Option<()> {
        let mut exit = exit.clone();
        if let Exit::Branch { test, yes, no } = exit
            && test.inputs().iter().any(|&it| self.is_decimal(it))
        {
            return self.branch(test, yes, no, zone);
        }
        for input in exit.inputs_mut() {
            *input = self.as_ordinary(*input, zone, false)?;
        }
        self.out.leave(exit);
        Some(())
    }

    fn branch(&mut self, test: Test, yes: BlockId, no: BlockId, zone: &Zone) -> Option<()> {
        let comparison = self.integers.comparison(&test, zone)?;
        match test {
            Test::Within { value, .. } => {
                // The values at which the outcome changes, among those that can occur.
                let Interval { least, most } = zone.interval(comparison.left);
                let edges = comparison.holds.iter().flat_map(|part| [part.least, part.most + 1]);
                let edges: Vec<_> = edges.filter(|&edge| least < edge && edge <= most).collect();
                let outcome =
                    |at| if comparison.holds.iter().any(|it| it.contains(at)) { yes } else { no };
                if test.last_edge().is_some_and(|edge| edge <= RADIX) {
                    self.out.leave(Exit::Branch { test, yes, no });
                    return Some(());
                }
                for &edge in &edges {
                    let bound = self.as_decimal(Value::Const(u32::try_from(edge).ok()?))?;
                    self.out.leave_if(less(value, bound), outcome(edge - 1));
                }
                self.out.leave(Exit::Goto(outcome(edges.last().copied().unwrap_or(least))));
            }
            Test::Equal(left, right) | Test::Less { left, right, .. } => {
                let possible = zone.difference(comparison.left, comparison.right);
                let (left, right) = (self.as_decimal(left)?, self.as_decimal(right)?);
                let is_order = matches!(test, Test::Less { .. });
                if possible.least < 0 {
                    self.out.leave_if(less(left, right), if is_order { yes } else { no });
                }
                if possible.most > 0 && !is_order {
                    self.out.leave_if(less(right, left), no);
                }
                self.out.leave(Exit::Goto(if is_order { no } else { yes }));
            }
        }
        Some(())
    }
}

fn less(left: Value, right: Value) -> Test {
    Test::Less { left, right, signed: false }
}
