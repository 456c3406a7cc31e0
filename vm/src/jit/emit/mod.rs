//! Turns allocated operations into calls on an [`Isa`].
//!
//! It owns what all processors share: spilled values, calls, and the side exits, which go
//! after the function, out of the way.

mod operands;

use std::mem::offset_of;

use dynasmrt::{DynamicLabel, DynasmError};
use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::fold::Offset;

use crate::context::{Context, Exit};
use crate::jit::allocate::Allocation;
use crate::jit::ir::{Binary, Call, Check, Compute, Function, Op, Operand, SideExit, Test, Tested};
use crate::jit::isa::{Condition, Displacement, Finished, Isa, Register, Word};

const POINTER: Word = Word::Field(offset_of!(Context, pointer));
const LOW: usize = offset_of!(Context, low);
const HIGH: usize = offset_of!(Context, high);
const ORIGIN: usize = offset_of!(Context, origin);
const MARK: Word = Word::Field(offset_of!(Context, mark));
const FUEL: Word = Word::Field(offset_of!(Context, fuel));
const ROUNDS: Word = Word::Field(offset_of!(Context, rounds));

pub fn emit<I: Isa>(function: &Function, allocation: &Allocation) -> Result<Vec<u8>, DynasmError> {
    let mut isa = I::new(function.width);
    loop {
        let labels = (0..function.labels).map(|_| isa.new_label()).collect();
        let epilogue = isa.new_label();
        let emitter =
            Emitter { isa, function, allocation, labels, epilogue, side_exits: Vec::new() };
        match emitter.function()? {
            Finished::Code(bytes) => return Ok(bytes),
            Finished::Again(again) => isa = again,
        }
    }
}

struct Emitter<'a, I> {
    isa: I,
    function: &'a Function,
    allocation: &'a Allocation,
    labels: Vec<DynamicLabel>,
    /// Returns the exit that is in the result register.
    epilogue: DynamicLabel,
    side_exits: Vec<(DynamicLabel, Check, &'a SideExit)>,
}

impl<'a, I: Isa> Emitter<'a, I> {
    fn function(mut self) -> Result<Finished<I>, DynasmError> {
        self.isa.enter(self.allocation.slots);
        self.load_state();
        for op in &self.function.ops {
            #[cfg(test)]
            crate::census::note_native(op.kind());
            self.op(op);
        }
        for (label, check, SideExit { stores, exit }) in std::mem::take(&mut self.side_exits) {
            self.isa.bind(label);
            if let Check::Fuel(cost) = check {
                let cost = self.register(cost, I::SCRATCH[0]);
                self.isa.binary(Binary::Add, I::FUEL, I::FUEL, cost);
            }
            stores.iter().for_each(|&(cell, value)| self.store(cell, value));
            self.isa.number(I::RESULT, exit.0.into());
            self.isa.jump(self.epilogue);
        }
        self.isa.finish()
    }

    fn op(&mut self, op: &'a Op) {
        let scratch = I::SCRATCH[0];
        match *op {
            Op::Define(value, compute) => {
                self.write(self.allocation.of(value), |this, to| this.compute(to, compute));
            }
            Op::Copy(ref copies) => self.parallel_move(copies),
            Op::Keep(_) => {}
            Op::Store(cell, value) => self.store(cell, value),
            Op::AddToCell(cell, gain) => {
                let gain = self.source(gain);
                self.isa.add_to_cell(self.displacement(cell), gain);
            }
            Op::SubtractFromCell(cell, loss) => {
                let loss = self.register(loss, scratch);
                self.isa.subtract_from_cell(self.displacement(cell), loss);
            }
            Op::Clear(first, bytes) => self.isa.clear(self.displacement(first), bytes),
            Op::Step(distance) => self.address(I::POINTER, I::POINTER, distance),
            Op::Mark => self.isa.store_word(MARK, I::POINTER),
            Op::Rewind => self.isa.load_word(I::POINTER, MARK),
            Op::Charge(cost) => self.charge(cost),
            Op::Count(id, count) => {
                let (count, address) = (self.register(count, scratch), I::SCRATCH[1]);
                self.isa.load_word(address, ROUNDS);
                self.isa.add_number(address, address, (id.index() * size_of::<u64>()) as i64);
                self.isa.add_to_word(address, count);
            }
            Op::Label(label) => self.isa.bind(self.labels[label.0 as usize]),
            Op::Jump(label) => self.isa.jump(self.labels[label.0 as usize]),
            Op::Branch(test, label) => {
                let condition = self.test(test);
                self.isa.branch(condition, self.labels[label.0 as usize]);
            }
            Op::Switch(index, ref targets) => {
                let index = self.register(index, scratch);
                let targets: Vec<_> = targets.iter().map(|it| self.labels[it.0 as usize]).collect();
                self.isa.switch(index, &targets);
            }
            Op::LeaveIf(check, ref exit) => {
                let (condition, label) = (self.check(check), self.isa.new_label());
                self.isa.branch(condition, label);
                self.side_exits.push((label, check, exit));
            }
            Op::Call(call) => self.call(call),
            Op::End => {
                self.isa.number(I::RESULT, Exit::END.0.into());
                self.isa.bind(self.epilogue);
                self.store_state();
                self.isa.leave(self.allocation.slots);
            }
        }
    }

    fn compute(&mut self, to: Register, compute: Compute) {
        let [first, second] = I::SCRATCH;
        match compute {
            Compute::Load(cell) => self.isa.load(to, self.displacement(cell)),
            Compute::Pointer => self.isa.add_number(to, I::POINTER, 0),
            Compute::Fuel => self.isa.add_number(to, I::FUEL, 0),
            Compute::Binary(Binary::Multiply, left, Operand { base: None, addend })
                if let Ok(scale) = i32::try_from(addend) =>
            {
                let left = self.register(left, first);
                self.isa.multiply_number(to, left, scale);
            }
            Compute::Binary(binary, left, right) => {
                let (left, right) = (self.register(left, first), self.register(right, second));
                self.isa.binary(binary, to, left, right);
            }
            Compute::ShiftRight(value, bits) => {
                let value = self.register(value, first);
                self.isa.shift_right(to, value, bits);
            }
            Compute::Widen(value) => {
                let value = self.register(value, first);
                self.isa.widen(to, value);
            }
            Compute::Select { tested, nonzero, zero } => {
                self.compare_with_zero(Tested::Operand(tested));
                let (zero, nonzero) = (self.register(zero, first), self.register(nonzero, second));
                self.isa.select(to, zero, nonzero);
            }
            Compute::Lookup(table, index) => {
                let index = self.register(index, first);
                self.isa.number(second, table.expose_provenance() as i64);
                self.isa.lookup(to, second, index);
            }
        }
    }

    fn test(&mut self, test: Test) -> Condition {
        match test {
            Test::Zero(tested) | Test::NonZero(tested) => {
                self.compare_with_zero(tested);
                if let Test::Zero(_) = test { Condition::Equal } else { Condition::NotEqual }
            }
            Test::AtMost(left, right) => {
                let left = self.register(left, I::SCRATCH[0]);
                let right = self.register(right, I::SCRATCH[1]);
                self.isa.compare(left, right);
                Condition::AtMost
            }
        }
    }

    fn compare_with_zero(&mut self, tested: Tested) {
        match tested {
            Tested::Cell(cell) => self.isa.test_cell(self.displacement(cell)),
            Tested::Operand(operand) => {
                let base = self.register(Operand { addend: 0, ..operand }, I::SCRATCH[0]);
                self.isa.compare_low(
                    self.function.width,
                    base,
                    operand.addend.wrapping_neg() as i32,
                );
            }
        }
    }

    /// Addresses are compared as signed, which stays right for a long move from a low one.
    fn check(&mut self, check: Check) -> Condition {
        match check {
            Check::Bound(Offset(1..)) => {
                self.isa.compare_field(I::POINTER, HIGH);
                return Condition::Greater;
            }
            Check::Bound(_) => self.isa.compare_field(I::POINTER, LOW),
            Check::LeftOfTape(cell) => {
                self.address(I::SCRATCH[0], I::POINTER, cell);
                self.isa.compare_field(I::SCRATCH[0], ORIGIN);
            }
            Check::Fuel(cost) => self.charge(cost),
        }
        Condition::Less
    }

    fn call(&mut self, call: Call) {
        let [first, second, third] = I::ARGUMENTS;
        match call {
            Call::Transfer(method, cell) => {
                self.isa.add_number(first, I::CONTEXT, 0);
                self.address(second, I::POINTER, cell);
                self.isa.call(method);
            }
            Call::RoundTrip(method, trip) => {
                self.store_state();
                self.isa.number(first, trip.expose_provenance() as i64);
                self.isa.add_number(second, I::CONTEXT, 0);
                self.isa.call(method);
                self.load_state();
            }
            Call::Scan { routine, plan, cell, rightward } => {
                self.address(first, I::POINTER, cell);
                self.isa.load_word(second, Word::Field(if rightward { HIGH } else { LOW }));
                self.address(second, second, cell);
                self.isa.number(third, plan.expose_provenance() as i64);
                self.isa.call(routine);
                return self.address(I::POINTER, I::RESULT, Offset::ZERO - cell);
            }
        }
        self.isa.compare_low(Width::W32, I::RESULT, Exit::END.0 as i32);
        self.isa.branch(Condition::NotEqual, self.epilogue);
    }

    fn load_state(&mut self) {
        self.isa.load_word(I::POINTER, POINTER);
        if self.function.metered {
            self.isa.load_word(I::FUEL, FUEL);
        }
    }

    fn store_state(&mut self) {
        self.isa.store_word(POINTER, I::POINTER);
        if self.function.metered {
            self.isa.store_word(FUEL, I::FUEL);
        }
    }

    fn store(&mut self, cell: Offset, value: Operand) {
        let value = self.source(value);
        self.isa.store(self.displacement(cell), value);
    }

    fn charge(&mut self, cost: Operand) {
        let cost = self.source(cost);
        self.isa.charge(cost);
    }

    fn address(&mut self, to: Register, from: Register, distance: Offset) {
        self.isa.add_number(to, from, self.displacement(distance).0.into());
    }

    fn displacement(&self, cell: Offset) -> Displacement {
        Displacement(cell.0 * (self.function.width.bits() / 8) as i32)
    }
}
