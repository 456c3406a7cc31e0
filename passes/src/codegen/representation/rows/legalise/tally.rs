//! The forms for tallies. With `x` and `y` tallies, `k` a small constant and `n` a byte:
//!
//! ```text
//! x = k        x = y + k     n = [x]       if x < k
//! x = y        x = y - k     [x] = n       if x < y
//! ```
//!
//! Any other value is counted into a tally.

use super::{Legaliser, less};
use crate::flow::analysis::{UNBOUNDED, Zone};
use crate::flow::{Builder, Op, Statement, Value, Var};

/// Beyond these, the moves to each mark are longer than a loop, or than a tally to compare with.
const LONGEST_STEP: u32 = 6;
pub const FARTHEST_MARK: i64 = 10;

impl Legaliser<'_> {
    fn tally(&mut self) -> Var {
        let var = self.ordinary(UNBOUNDED);
        self.kinds.tallies.insert(var);
        var
    }

    /// A tally is only ever given a value plus a constant.
    pub(super) fn in_tally(&mut self, statement: &Statement, zone: &Zone) -> Option<()> {
        let (to, offset) = (statement.outputs[0], self.integers.affine(statement)?.offset);
        let base = statement.reads().next().map_or(Value::Const(0), Value::Var);
        self.count_into(to, base, zone)?;
        let op = if offset < 0 { Op::Subtract } else { Op::Add };
        self.step(to, op, offset.unsigned_abs().try_into().ok()?)
    }

    pub(super) fn as_tally(&mut self, value: Value, zone: &Zone) -> Option<Value> {
        if self.kinds.is_tally(value) {
            return Some(value);
        }
        let tally = self.tally();
        self.count_into(tally, value, zone).map(|()| tally.into())
    }

    fn count_into(&mut self, tally: Var, value: Value, zone: &Zone) -> Option<()> {
        if self.kinds.is_tally(value) {
            self.out.copy(tally, value);
            return Some(());
        }
        self.out.set(tally, 0);
        let count = match value {
            Value::Const(count) => return self.step(tally, Op::Add, count),
            Value::Var(_) => self.tightened(value, zone),
        };
        self.repeat(count, |this| this.step(tally, Op::Add, 1))
    }

    fn step(&mut self, tally: Var, op: Op, amount: u32) -> Option<()> {
        match amount {
            0 => {}
            1..=LONGEST_STEP => self.out.add(op, &[tally.into(), Value::Const(amount)], &[tally]),
            _ => self.repeat(Value::Const(amount), |this| this.step(tally, op, 1))?,
        }
        Some(())
    }

    pub(super) fn repeat_by_tally(
        &mut self,
        count: Value,
        body: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<()> {
        let counter = self.tally();
        self.out.copy(counter, count);
        Builder::repeat_while(self, less(counter.into(), Value::Const(1)), false, |this| {
            this.step(counter, Op::Subtract, 1)?;
            body(this)
        })
    }
}
