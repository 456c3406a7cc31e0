//! One statement: binds its inputs, runs its idiom, and names its outputs.

use smallvec::SmallVec;

use super::Emitter;
use super::values::{Output, Owner, Slot};
use crate::brainfuck::dialect::Eof;
use crate::codegen::choices::Topic;
use crate::codegen::idioms::{Bitwise, OldValue};
use crate::codegen::sketch::Step;
use crate::flow::analysis::VarSet;
use crate::flow::{EndMarker, Op, Statement};

/// Up to about here a constant is shortest as plain `+`, so it has no loop to share.
const LARGEST_PLAIN_BIAS: u32 = 16;

impl Emitter<'_, '_> {
    pub(super) fn statement(&mut self, statement: &Statement, live_after: &VarSet) {
        if !live_after.needs(statement) {
            return;
        }
        if statement.op == Op::Write && statement.reads().any(|var| self.flow[var].is_resident) {
            self.fill_residents();
        }
        self.bind_inputs(&statement.inputs);
        let is_replaced = |var| !live_after.contains(var) || statement.outputs.contains(&var);
        self.drop_values(|owner| owner.variable().is_some_and(is_replaced));
        if let Op::Advance(advance) = &statement.op {
            return self.advance(advance, statement, live_after);
        }

        let output = |index: usize| {
            let var =
                statement.outputs.get(index).copied().filter(|&var| live_after.contains(var))?;
            Some(Output {
                length: self.digits.count(self.flow[var].bits),
                variable: Owner::Variable(var),
            })
        };
        let outputs = [output(0), output(1)];
        let lengths: SmallVec<[_; 2]> =
            statement.inputs.iter().map(|&input| self.digits.count_of(self.flow, input)).collect();
        match (&statement.op, outputs[0]) {
            (Op::Copy, Some(output)) => {
                (0..output.length).for_each(|digit| self.pass_on(digit, digit))
            }
            (Op::Add, Some(output)) => self.add(output, 1),
            (Op::Subtract, Some(output)) => self.add(output, -1),
            (Op::Differ, Some(output)) => self.differ(output),
            (Op::Multiply, Some(output)) => self.multiply(output),
            (&Op::AddMultiple(factor), Some(output)) => self.add_multiple(output, factor),
            (Op::DivMod, _) => self.divide(lengths[0], lengths[1], outputs[0].is_some()),
            (Op::Order, _) => self.order(outputs),
            (Op::Excess, _) => self.excess(outputs[1]),
            (Op::Piecewise(function), _) => self.piecewise(function),
            (Op::And, Some(output)) => self.bitwise(Bitwise::And, output),
            (Op::Or, Some(output)) => self.bitwise(Bitwise::Or, output),
            (Op::Xor, Some(output)) => self.bitwise(Bitwise::Xor, output),
            (Op::ShiftLeft, Some(output)) => self.shift_left(output),
            (Op::ShiftRight, Some(output)) => self.shift_right(output, lengths[0]),
            (Op::AssumeZero, _) => (0..lengths[0]).for_each(|digit| self.drop_zero(digit)),
            (Op::Read(marker), output) => self.read(*marker, output),
            (Op::Write, _) => self.write(),
            (Op::WriteDecimal, _) => self.write_decimal(lengths[0], 0..=u32::MAX),
            (&Op::WriteDecimalWithin { least, most }, _) => {
                self.write_decimal(lengths[0], least..=most)
            }
            (Op::Print(text), _) => self.print(text),
            (Op::Load, Some(output)) => self.load(lengths[0], output),
            (Op::Store, _) => self.store(lengths[0], OldValue::Cleared),
            (Op::StoreSum, _) => self.store(lengths[0], OldValue::Kept),
            (Op::Push, _) => self.push(),
            (Op::Pop, output) => self.pop(output),
            (Op::PushReturn, _) => self.push_onto(self.array().return_stack()),
            (Op::PopReturn, output) => self.pop_from(self.array().return_stack(), output),
            (Op::Row(op), output) => self.row_op(op, output),
            (Op::Seek(table), _) => self.seek(table),
            (Op::Fetch(table), _) => self.fetch(table, outputs),
            (Op::Advance(_), _) => unreachable!("it has more outputs, and is done above"),
            (Op::AssumeWithin { .. }, _) => unreachable!("narrowing has made it a copy"),
            (Op::ForgetMemory | Op::ForgetLast, _) => unreachable!("a cursor has taken its place"),
            (Op::SignedDivMod, _) => unreachable!("signed divisions are expanded before this"),
            (_, None) => unreachable!("a statement without an effect is needed for its output"),
        }
        for (index, &var) in statement.outputs.iter().enumerate() {
            for digit in 0..outputs[index].map_or(0, |output| output.length) {
                let slot = self.values.take(Owner::Output(index).digit(digit));
                self.values.set(Owner::Variable(var).digit(digit), slot);
                self.tape.sketch.homes.extend(slot.cell.map(|cell| (cell, var, digit)));
            }
        }
        self.drop_values(|owner| owner.variable().is_none());
        statement.outputs.iter().for_each(|&var| self.update_resident(var));
    }

    /// Makes a digit of the first input a digit of the output, as it is.
    pub(super) fn pass_on(&mut self, from: usize, to: usize) {
        let slot = self.values.take(Owner::Input(0).digit(from));
        self.values.set(Owner::Output(0).digit(to), slot);
    }

    /// A digit that is zero has the opposite of its bias in its cell.
    fn drop_zero(&mut self, digit: usize) {
        let slot = self.values.take(Owner::Input(0).digit(digit));
        if let Some(cell) = slot.cell.filter(|&cell| !self.values.is_in_use(cell)) {
            self.clear_known(cell, slot.bias.wrapping_neg());
        }
    }

    fn write(&mut self) {
        let key = Owner::Input(0).digit(0);
        match self.constant(key) {
            Some(byte) => self.print(&[byte as u8]),
            None => {
                let cell = self.cell_of(key);
                let is_large = |slot: Slot| {
                    self.digits.cell.signed(slot.bias).unsigned_abs() > LARGEST_PLAIN_BIAS
                };
                let other = self
                    .values
                    .iter()
                    .find(|it| it.1.cell.is_some_and(|it| it != cell) && is_large(it.1));
                // One loop can build the constants of two characters.
                let other = other.filter(|_| is_large(self.values.get(key)));
                let other = other.filter(|_| self.decide(Topic::SharedLoop, false));
                let exact: SmallVec<[_; 2]> =
                    [key].into_iter().chain(other.map(|it| it.0)).map(|key| (key, 0)).collect();
                self.rebias(&exact, &[]);
                self.tape.step(Step::Write(cell));
            }
        }
    }

    fn read(&mut self, marker: EndMarker, output: Option<Output>) {
        self.consider_filling_residents();
        let cell = self.claim_for(output.map(|output| output.variable.digit(0)));
        let overwrites = self.flow.eof != Eof::Unchanged;
        if overwrites {
            self.tape.take_back_clear(cell);
        } else if marker == EndMarker::AllOnes {
            self.tape.add(cell, -1);
        }
        self.tape.step(Step::Read(cell));
        self.values.set(Owner::Output(0).digit(0), Slot::of(cell));
        let length = output.map_or(1, |output| output.length);
        if marker == EndMarker::Zero || (length == 1 && self.digits.wrap()) {
            return;
        }
        // At the end of input the cell is -1, and every digit must be all ones.
        let higher = (1..length)
            .map(|digit| self.claim_for(output.map(|output| output.variable.digit(digit))));
        let number: SmallVec<[_; 4]> = [cell].into_iter().chain(higher).collect();
        let mask = self.digits.mask();
        let additions: SmallVec<[_; 4]> =
            number.iter().map(|&digit| (digit, mask + u32::from(digit == cell))).collect();
        self.tape.add(cell, 1);
        self.tape.if_zero(cell, |tape| tape.add_constants(&additions));
        self.tape.add(cell, -1);
        self.give(0, &number);
    }
}
