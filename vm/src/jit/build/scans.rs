//! Scans, and the other operations that move the pointer by an amount known only at run time.

use std::rc::Rc;

use tapesmith_passes::fold::{self, Offset, Scan, UNCHECKED_SCAN_STEPS, rounds_per_unit};

use super::Builder;
use crate::jit::ir::{Call, Check, Compute, Label, Op, Operand, Test, Tested};
use crate::round_trip::MIN_COUNT;
use crate::scan::SPARSE_SPACING;

/// A scan takes single steps in groups that share a check. With stops fewer bytes apart than this,
/// it calls the vector routine after two groups: its wide loads stall on the cells just stored.
const DENSE_SPACING: usize = 8;
/// Otherwise a vector holds few stops, and single steps were faster over some twenty of them.
const SPACED_GROUPS: i64 = 4;
/// The steps in such a group, if the scan adds nothing. Eight was faster than four, and as fast as
/// sixteen.
const PROBED_STEPS: i32 = 8;

impl Builder {
    pub(super) fn scan(&mut self, scan: &Scan) {
        let [long, stopped, done] = [(); 3].map(|()| self.new_label());
        self.store_all();
        let first = Tested::Operand(self.read(scan.cell));
        self.cells.clear();
        self.push(Op::Branch(Test::Zero(first), done));
        let spacing = self.bytes(scan.stride).unsigned_abs() as usize;
        let only_looks = (scan.leaving, scan.arriving) == (0, 0);
        if spacing < DENSE_SPACING {
            // Most dense scans end in their first group, so the rest goes out of the way.
            (1..UNCHECKED_SCAN_STEPS).for_each(|_| self.scan_step(scan, Test::Zero, stopped));
            self.scan_step(scan, Test::NonZero, long);
            std::mem::swap(&mut self.function.ops, &mut self.cold);
            self.push(Op::Label(long));
            self.leave_if(Check::Bound(scan.stride), scan.resume);
            self.scan_group(scan, stopped);
            self.call_vector_scan(scan);
            self.push(Op::Jump(stopped));
            std::mem::swap(&mut self.function.ops, &mut self.cold);
        } else if spacing < SPARSE_SPACING {
            let groups_left = self.new_value(false);
            self.push(Op::Copy(vec![(groups_left, Operand::number(SPACED_GROUPS))]));
            self.push(Op::Label(long));
            if only_looks {
                self.probe_group(scan, stopped);
            } else {
                self.scan_group(scan, stopped);
            }
            self.push(Op::Copy(vec![(groups_left, Operand::from(groups_left).plus(-1))]));
            self.push(Op::Branch(Test::NonZero(Tested::Operand(groups_left.into())), long));
            self.call_vector_scan(scan);
        } else {
            self.push(Op::Label(long));
            self.scan_group(scan, stopped);
            self.push(Op::Jump(long));
        }
        self.push(Op::Label(stopped));
        self.leave_if(Check::Bound(scan.stride), scan.resume);
        self.push(Op::Label(done));
    }

    pub(super) fn rewind(&mut self, scan: &Scan) {
        self.forget_all();
        self.charge_for_move(scan, Op::Rewind);
    }

    pub(super) fn round_trip(&mut self, source: &fold::RoundTrip) {
        let function = &mut self.function;
        let trip = (self.runtime.round_trip)(source, &mut function.exits, &mut function.data.plans);
        let trip = Rc::new(trip);
        let call = Call::RoundTrip(self.runtime.run_round_trip, Rc::as_ptr(&trip));
        function.data.round_trips.push(trip);

        let done = self.new_label();
        let count = self.read(source.cell);
        let count = self.widen(count);
        self.forget_all();
        let too_few = Test::AtMost(count, Operand::number(i64::from(MIN_COUNT) - 1));
        self.function.ops.extend([Op::Branch(too_few, done), Op::Call(call), Op::Label(done)]);
    }

    /// The reach has room for these steps.
    fn scan_group(&mut self, scan: &Scan, stopped: Label) {
        (0..UNCHECKED_SCAN_STEPS).for_each(|_| self.scan_step(scan, Test::Zero, stopped));
        self.leave_if(Check::Bound(scan.stride), scan.resume);
    }

    /// Tests each stop at an offset, and moves once. A move for each would take a cycle, since it
    /// waits for the one before.
    fn probe_group(&mut self, scan: &Scan, stopped: Label) {
        let distance = |steps: i32| Offset(scan.stride.0 * steps);
        let advance = |steps: i32| {
            let cost = Operand::number(i64::from(scan.steps) * i64::from(steps));
            (scan.steps != 0)
                .then_some(Op::Charge(cost))
                .into_iter()
                .chain([Op::Step(distance(steps))])
        };
        self.function.reach.include(scan.cell + distance(PROBED_STEPS));
        for steps in 1..=PROBED_STEPS {
            let found = self.new_label();
            self.push(Op::Branch(Test::Zero(Tested::Cell(scan.cell + distance(steps))), found));
            self.cold.push(Op::Label(found));
            self.cold.extend(advance(steps).chain([Op::Jump(stopped)]));
        }
        self.function.ops.extend(advance(PROBED_STEPS));
        self.leave_if(Check::Bound(scan.stride), scan.resume);
    }

    /// Branches on the cell that it arrives at.
    fn scan_step(&mut self, scan: &Scan, test: fn(Tested) -> Test, target: Label) {
        let width = self.width;
        let add = |amount| {
            let number = Operand::number(width.signed(amount).into());
            (amount != 0).then_some(Op::AddToCell(scan.cell, number))
        };
        let ops = &mut self.function.ops;
        ops.extend((scan.steps != 0).then_some(Op::Charge(Operand::number(scan.steps.into()))));
        ops.extend(add(scan.leaving));
        ops.push(Op::Step(scan.stride));
        ops.extend(add(scan.arriving));
        ops.push(Op::Branch(test(Tested::Cell(scan.cell)), target));
    }

    fn call_vector_scan(&mut self, scan: &Scan) {
        let plan = (self.runtime.plan)(&mut self.function.data.plans, scan.into());
        let (routine, rightward) = (plan.routine as *const (), scan.stride.0 > 0);
        let call = Call::Scan { routine, plan, cell: scan.cell, rightward };
        self.charge_for_move(scan, Op::Call(call));
    }

    /// Pushes `op`, which moves the pointer as some rounds of `scan` would, and charges for those.
    ///
    /// The cost is the distance divided by the stride. That division is exact, so it is a shift and
    /// a wrapping multiplication, which can be done on each end apart: no value crosses the call.
    fn charge_for_move(&mut self, scan: &Scan, op: Op) {
        if scan.steps == 0 {
            return self.push(op);
        }
        let spacing = self.bytes(scan.stride);
        let shift = spacing.trailing_zeros();
        let scale = inverse(spacing >> shift).wrapping_mul(scan.steps.into());
        let charge_for_end = |this: &mut Self, scale: i64| {
            let pointer = this.define(Compute::Pointer);
            let pointer = this.shift_right(pointer, shift);
            let cost = this.multiply(pointer, Operand::number(scale));
            this.push(Op::Charge(cost));
        };
        charge_for_end(self, scale.wrapping_neg());
        self.push(op);
        charge_for_end(self, scale);
    }

    fn bytes(&self, distance: Offset) -> i32 {
        distance.0 * (self.width.bits() / 8) as i32
    }
}

/// Modulo 2 to the 64.
fn inverse(odd: i32) -> i64 {
    let low = i64::from(rounds_per_unit(odd.wrapping_neg() as u32).expect("an odd number"));
    // One step of Newton's method doubles the bits that are right.
    low.wrapping_mul(2i64.wrapping_sub(low.wrapping_mul(odd.into())))
}
