//! Drops each clear of a row that is empty on every path there, and shortens one of a row that has
//! at most one digit. A test that a number is small tells that too.

use crate::flow::analysis::{Graph, PerBlock};
use crate::flow::rows::{Row, RowOp};
use crate::flow::{Block, BlockId, Flow, Op, Statement};

/// A bit for each lane that may have a digit, and for each that may have more.
#[derive(Clone, Copy, Default, PartialEq)]
struct Lengths {
    filled: u64,
    long: u64,
}

pub fn shorten_clears(flow: &mut Flow) {
    let graph = Graph::new(flow);
    let mut on_entry = PerBlock::new(flow, Lengths::default());
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &id in &graph.order {
            let at_exit = flow[id].statements.iter().fold(on_entry[id], Lengths::after);
            for &target in &graph.successors[id] {
                let joined = on_entry[target].join(at_exit.along(&flow[id], target));
                changed |= std::mem::replace(&mut on_entry[target], joined) != joined;
            }
        }
    }
    for &id in &graph.order {
        let mut lengths = on_entry[id];
        flow[id].statements.retain_mut(|statement| {
            let Lengths { filled, long } = lengths;
            lengths = lengths.after(statement);
            let Op::Row(RowOp::Clear(row)) = statement.op else { return true };
            if long & bit(row) == 0 {
                statement.op = Op::Row(RowOp::ClearDigit(row));
            }
            filled & bit(row) != 0
        });
    }
}

fn bit(row: Row) -> u64 {
    1 << row.lane
}

impl Lengths {
    fn join(self, other: Self) -> Self {
        Self { filled: self.filled | other.filled, long: self.long | other.long }
    }

    /// With a row that has up to so many digits.
    fn with(self, row: Row, digits: usize) -> Self {
        let set = |bits: u64, is_set: bool| bits & !bit(row) | if is_set { bit(row) } else { 0 };
        Self { filled: set(self.filled, digits > 0), long: set(self.long, digits > 1) }
    }

    fn after(self, statement: &Statement) -> Self {
        match statement.op {
            Op::Row(RowOp::Constant(row, value)) => self.with(row, row.digits_of(value).count()),
            Op::Row(ref op) => op.rows().into_iter().fold(self, |all, (row, is_filled)| {
                all.with(row, if is_filled { usize::MAX } else { 0 })
            }),
            _ => self,
        }
    }

    fn along(self, block: &Block, target: BlockId) -> Self {
        let Some(Statement { op: Op::Row(op), outputs, .. }) = block.statements.last() else {
            return self;
        };
        let (row, small_below, digits) = match *op {
            RowOp::Reaches { row, count, .. } => (row, 1, count as usize - 1),
            RowOp::Saturated { row, limit } => (row, limit, 1),
            _ => return self,
        };
        let is_small = block.exit.sides().any(|side| {
            side.value == outputs[0].into()
                && side.outside != target
                && side.range.bounds().1 < small_below
        });
        if is_small { self.with(row, digits) } else { self }
    }
}
