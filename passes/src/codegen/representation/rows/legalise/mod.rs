//! Rewrites all that involves a variable in a row in the few forms that have an idiom.
//!
//! With `x`, `y` and `z` numbers in rows, and `n` an ordinary value of at most [`MOST_ADDED`]:
//!
//! ```text
//! x = y        x = y + z     x = y - z     x = y * (1 to 25)      if x < y
//! x = n        x = y + n     x = y - n     x, n = y divmod (1 to 25)
//! x = any constant           n = y         write decimal x        if x in a range that ends by 10
//! ```
//!
//! Binary numbers have only some of them, and are also tested against a power of two.
//! A division by the radix whose quotient is an ordinary variable gives only the last digit.
//! Other products and quotients become loops of these, with a few rounds for each digit, or
//! one for each unit of a small factor or quotient. The forms for tallies are in [`tally`].

mod arithmetic;
mod tally;

use self::arithmetic::Rounds;
use super::tallies::counters;
use super::{InRows, Kinds, large_variables};
use crate::brainfuck::dialect::Width;
use crate::flow::analysis::{Integers, Interval, UNBOUNDED, VarSet, Zone, Zones, values_of};
use crate::flow::rows::{MOST_GATHERED, RADIX};
use crate::flow::{BlockId, Builder, Exit, Flow, Op, Statement, Test, Value, Var};

/// What can be added to a digit at once.
const MOST_ADDED: i64 = (MOST_GATHERED - (RADIX - 1)) as i64;
/// An ordinary variable up to this is added or multiplied by as many rounds of a loop.
pub const MOST_ROUNDS: i64 = u16::MAX as i64;
/// A quotient up to this is found by repeated subtraction, each of which walks the whole row.
const MOST_SUBTRACTIONS: i64 = u8::MAX as i64;

pub(super) fn legalise(
    zones: &Zones,
    InRows { numbers, binaries, tallies }: InRows,
    cell: Width,
) -> Option<(Flow, Kinds)> {
    let (flow, integers) = (zones.flow, zones.integers);
    let values = zones.values();
    let most = values.iter().map(|it| it.most).collect();
    let mut kinds = Kinds { numbers, binaries, tallies, most, most_stored: None };
    if flow.statements().any(|it| is_access(it) && kinds.is_tally(it.inputs[0])) {
        kinds.most_stored = Some(zones.stored.map_or(0, |it| it.most).try_into().ok()?);
    }
    let counters = counters(zones, &large_variables(&values));
    let mut legal = flow.emptied();
    let mut this = Legaliser {
        out: Builder::new(&mut legal),
        kinds,
        counters,
        integers,
        cell,
        is_binary: false,
    };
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
    let Legaliser { kinds, .. } = this;
    Some((legal, kinds))
}

fn is_access(statement: &Statement) -> bool {
    matches!(statement.op, Op::Load | Op::Store)
}

struct Legaliser<'a> {
    out: Builder<'a>,
    kinds: Kinds,
    /// The large variables that only ever take small steps.
    counters: VarSet,
    integers: Integers,
    cell: Width,
    /// The radix of the numbers in the current statement or test.
    is_binary: bool,
}

impl<'a> AsMut<Builder<'a>> for Legaliser<'a> {
    fn as_mut(&mut self) -> &mut Builder<'a> {
        &mut self.out
    }
}

impl Legaliser<'_> {
    fn is_number(&self, value: Value) -> bool {
        self.kinds.number(value).is_some()
    }

    fn ordinary(&mut self, most: i64) -> Var {
        self.kinds.most.push(most);
        self.out.flow.temporary()
    }

    fn number(&mut self) -> Var {
        let var = self.ordinary(UNBOUNDED);
        self.kinds.numbers.insert(var);
        self.kinds.binaries.extend(self.is_binary.then_some(var));
        var
    }

    fn take_radix_of(&mut self, mut vars: impl Iterator<Item = Var>) {
        self.is_binary = vars.any(|var| self.kinds.binaries.contains(var));
    }

    /// The last digit of a number, in an ordinary variable.
    fn last_digit(&mut self, number: Value) -> Var {
        let radix = if self.is_binary { 2 } else { RADIX };
        let [unused, digit] = [(); 2].map(|()| self.ordinary((radix - 1).into()));
        self.out.add(Op::DivMod, &[number, Value::Const(radix)], &[unused, digit]);
        digit
    }

    fn statement(&mut self, statement: &Statement, zones: &Zones, zone: &Zone) -> Option<()> {
        self.take_radix_of(statement.reads().chain(statement.outputs.iter().copied()));
        if statement.outputs.iter().any(|&it| self.kinds.is_tally(it.into())) {
            return self.in_tally(statement, zone);
        }
        let has_tally_address = is_access(statement) && self.kinds.most_stored.is_some();
        let operands = &statement.inputs[has_tally_address.into()..];
        let reads_row = operands.iter().filter_map(|it| it.var()).any(|it| self.kinds.has_row(it));
        let writes_number = statement.outputs.iter().any(|&it| self.is_number(it.into()));
        let is_ordinary = !(reads_row || writes_number || has_tally_address);
        if is_ordinary || reads_row && statement.op == Op::WriteDecimal {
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
            && reads_row
            && !zones.flow.is_read(statement.outputs[0])
        {
            let digit = self.last_digit(statement.inputs[0]);
            return self.assign(statement.outputs[1], digit.into());
        }
        if statement.op == Op::And && statement.inputs[1] == Value::Const(1) && reads_row {
            let (digit, [half, bit]) = (
                self.last_digit(statement.inputs[0]),
                [RADIX / 2, 1].map(|it| self.ordinary(it.into())),
            );
            self.out.add(Op::DivMod, &[digit.into(), Value::Const(2)], &[half, bit]);
            return self.assign(statement.outputs[0], bit.into());
        }
        if is_exact && has_idiom && (reads_row || is_large || is_constant) {
            let mut tightened = statement.clone();
            tightened.inputs.iter_mut().for_each(|it| *it = self.tightened(*it, zone));
            let is_few = results.is_some_and(|it| it[0].most <= MOST_SUBTRACTIONS)
                || statement.inputs[0].var().is_some_and(|it| self.counters.contains(it));
            return self.in_digits(&tightened, if is_few { Rounds::Few } else { Rounds::Many });
        }
        let mut plain = statement.clone();
        for (index, input) in plain.inputs.iter_mut().enumerate() {
            *input = match has_tally_address && index == 0 {
                true => self.as_tally(*input, zone)?,
                false => self.as_ordinary(*input, zone, statement.op == Op::Write)?,
            };
        }
        let (mut after, mut outputs) = (zone.clone(), VarSet::default());
        outputs.extend(statement.outputs.iter().copied());
        zones.execute(statement, &outputs, &mut after)?;
        let mut conversions = Vec::new();
        for output in &mut plain.outputs {
            if self.is_number((*output).into()) {
                let result = self.ordinary(after.interval(*output).most);
                conversions.push((std::mem::replace(output, result), result));
            }
        }
        self.out.push(plain);
        conversions.into_iter().try_for_each(|(to, from)| self.assign(to, from.into()))
    }

    /// The value in an ordinary variable, if it is known to be a byte or only its low byte counts.
    fn as_ordinary(&mut self, value: Value, zone: &Zone, is_written: bool) -> Option<Value> {
        if !self.is_number(value) {
            return Some(value);
        }
        let is_byte = zone.interval(self.integers.term(value)).most <= u8::MAX.into();
        (is_byte || (is_written && self.cell == Width::W8)).then_some(())?;
        let byte = self.ordinary(u8::MAX.into());
        self.out.copy(byte, value);
        Some(byte.into())
    }

    /// Copies an ordinary variable to one that is only as large as it is here.
    fn tightened(&mut self, value: Value, zone: &Zone) -> Value {
        let Some(var) = value.var().filter(|&it| !self.kinds.has_row(it)) else { return value };
        let copy = self.ordinary(zone.interval(var).most);
        self.out.copy(copy, var);
        copy.into()
    }

    /// Runs the body as many times as a value of any kind says.
    fn repeat(&mut self, count: Value, body: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        if self.kinds.is_tally(count) {
            return self.repeat_by_tally(count, body);
        }
        let counter = match self.kinds.most(count) {
            _ if self.is_number(count) => self.number(),
            most => (most <= MOST_ROUNDS).then(|| self.ordinary(most))?,
        };
        self.out.copy(counter, count);
        Builder::count_down(self, counter, body)
    }

    fn exit(&mut self, exit: &Exit, zone: &Zone) -> Option<()> {
        self.take_radix_of(exit.inputs().into_iter().filter_map(Value::var));
        let mut exit = exit.clone();
        if let Exit::Branch { test, yes, no } = exit
            && test.inputs().iter().filter_map(|it| it.var()).any(|it| self.kinds.has_row(it))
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
        let in_tallies = test.inputs().iter().any(|&it| self.kinds.is_tally(it));
        let as_row = |this: &mut Self, value| match in_tallies {
            true => this.as_tally(value, zone),
            false => this.as_number(value),
        };
        match test {
            Test::Within { value, .. } => {
                // The values at which the outcome changes, among those that can occur.
                let Interval { least, most } = zone.interval(comparison.left);
                let edges = comparison.holds.iter().flat_map(|part| [part.least, part.most + 1]);
                let edges: Vec<_> = edges.filter(|&edge| least < edge && edge <= most).collect();
                let outcome =
                    |at| if comparison.holds.iter().any(|it| it.contains(at)) { yes } else { no };
                if !in_tallies
                    && !self.is_binary
                    && test.last_edge().is_some_and(|edge| edge <= RADIX)
                {
                    self.out.leave(Exit::Branch { test, yes, no });
                    return Some(());
                }
                for &edge in &edges {
                    let mut bound = Value::Const(u32::try_from(edge).ok()?);
                    // One cell tells whether a tally is below these, or a binary number.
                    let is_length = in_tallies && edge <= tally::FARTHEST_MARK
                        || self.is_binary
                            && edge.count_ones() == 1
                            && edge <= 1 << tally::FARTHEST_MARK;
                    if !is_length {
                        bound = as_row(self, bound)?;
                    }
                    self.out.leave_if(less(value, bound), outcome(edge - 1));
                }
                self.out.leave(Exit::Goto(outcome(edges.last().copied().unwrap_or(least))));
            }
            Test::Equal(left, right) | Test::Less { left, right, .. } => {
                let possible = zone.difference(comparison.left, comparison.right);
                let (left, right) = (as_row(self, left)?, as_row(self, right)?);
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
