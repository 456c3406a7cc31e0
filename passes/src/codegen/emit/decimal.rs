//! Operations on rows of decimal digits: lays the rows out, and passes values to and from them.

use super::Emitter;
use super::storage::Storage;
use super::values::{LEFT, Output, RESULT, Slot};
use crate::codegen::choices::{Chooser, Topic};
use crate::codegen::idioms::{Rows, Tape};
use crate::codegen::sketch::{Anchor, Offset};
use crate::flow::decimal::DecimalOp;
use crate::flow::{BlockId, Flow, Op};

/// `w` and `t`.
const SCRATCH_CELLS: usize = 2;

/// How many cells the rows take in each record.
pub fn record_width(flow: &Flow) -> usize {
    let ops = flow
        .statements()
        .filter_map(|it| if let Op::Decimal(op) = &it.op { Some(op) } else { None });
    ops.flat_map(DecimalOp::rows).map(|it| it.0.index() + 1 + SCRATCH_CELLS).max().unwrap_or(0)
}

/// Orders the cells of a record. They follow those of the array, if there is one.
pub fn lay_out_rows(
    width: usize,
    storage: Storage,
    tape: &mut Tape,
    chooser: &mut Chooser,
) -> Rows {
    let (first, stride) = match storage {
        Storage::Array(array) => (array.first_row_cell(), array.stride()),
        _ => {
            let border = tape.new_cell();
            tape.sketch.anchor = Some(Anchor::Array(border.group));
            (border.at(1), width as Offset)
        }
    };
    let mut cells: Vec<_> = (0..width as Offset).map(|offset| first.at(offset)).collect();
    let rows = width - SCRATCH_CELLS;
    let mut places: Vec<_> = (0..=rows).collect();
    places.sort_by_key(|&place| place.abs_diff(rows.div_ceil(2)));
    let place = chooser.pick(Topic::Lanes, BlockId::ENTRY, 0, &places);
    let mut scratch: Vec<_> = cells.drain(place..place + SCRATCH_CELLS).collect();
    if chooser.decide(Topic::Lanes, BlockId::ENTRY, 1, false) {
        scratch.reverse();
    }
    for row in 1..rows {
        let others: Vec<_> = (0..=row).rev().collect();
        cells.swap(row, chooser.pick(Topic::Lanes, BlockId::ENTRY, 1 + row as u32, &others));
    }
    Rows { stride, digits: cells, w: scratch[0], t: scratch[1] }
}

impl Emitter<'_, '_> {
    pub(super) fn decimal(&mut self, op: &DecimalOp, output: Option<Output>) {
        let rows = self.rows.clone().expect("a program with decimal numbers has rows");
        if op.takes_input() {
            let rest = self.add_into(LEFT.digit(0), rows.t, 1);
            self.tape.add_constants(&[(rows.t, rest)]);
        }
        // Record -1 lies among the other cells, and what is used of it must be zero.
        let used = op.rows().into_iter().map(|it| rows.digit(it.0, -1));
        let (w, t) = (rows.at(rows.w, -1), rows.at(rows.t, -1));
        let mut borrowed: Vec<_> = match op {
            DecimalOp::Constant(..) | DecimalOp::Saturated { .. } => vec![],
            DecimalOp::Clear(_)
            | DecimalOp::Copy { .. }
            | DecimalOp::Increment(_)
            | DecimalOp::Print { .. } => used.collect(),
            _ => used.chain([w, t]).collect(),
        };
        borrowed = self.marshal([], &borrowed).to_vec();

        let tape = &mut self.tape;
        match *op {
            DecimalOp::Clear(row) => rows.clear(tape, row),
            DecimalOp::Constant(row, value) => rows.constant(tape, row, value),
            DecimalOp::Copy { to, from, keeps } => rows.copy(tape, to, from, keeps),
            DecimalOp::Increment(row) => rows.increment(tape, row),
            DecimalOp::Add(row) => rows.add(tape, row),
            DecimalOp::Sum { to, ref addends } => rows.sum(tape, to, addends),
            DecimalOp::Subtract { from, other } => rows.subtract(tape, from, other),
            DecimalOp::Print { row, keeps } => rows.print(tape, row, keeps),
            DecimalOp::LowByte(row) => rows.low_byte(tape, row),
            DecimalOp::Divide { row, by, keeps_quotient } => {
                rows.divide(tape, row, by);
                if keeps_quotient {
                    let remainder = self.claim_for(output.map(|it| it.variable.digit(0)));
                    self.tape.move_to(w, remainder);
                    self.give(0, &[remainder]);
                    rows.trim_quotient(&mut self.tape, row);
                } else {
                    rows.clear(tape, row);
                }
            }
            DecimalOp::Less(left, right) => {
                rows.less(tape, left, right);
                let result = self.claim_for(output.map(|it| it.variable.digit(0)));
                self.tape.move_to(rows.t, result);
                self.give(0, &[result]);
            }
            DecimalOp::Saturated { row, limit } => {
                let cell = self.claim_for(output.map(|it| it.variable.digit(0)));
                rows.saturated(&mut self.tape, row, limit, cell);
                self.values.set(RESULT.digit(0), Slot::of(cell).plus(u32::MAX));
            }
        }
        if matches!(op, DecimalOp::LowByte(_) | DecimalOp::Divide { keeps_quotient: false, .. }) {
            borrowed.retain(|&cell| cell != w);
            self.give(0, &[w]);
        }
        self.release_all(borrowed);
    }
}
