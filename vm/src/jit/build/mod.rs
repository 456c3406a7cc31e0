//! Translates flat code to SSA form, in one pass.
//!
//! The builder knows which value each cell holds. So a cell is loaded once, and stored only when
//! control flow forces it: at a branch, or for the cells of a loop nest, at its exits.

mod arithmetic;
mod cells;
mod conditional;
mod jumps;
mod loops;
mod nest;
mod scans;
mod tables;

use std::rc::Rc;

use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::fold::{self, Charge, Flat, Inst, Offset, Resume};

use self::cells::{Entry, Promoted};
use self::jumps::Target;
use super::ir::{Call, Check, Compute, Data, Function, Label, Op, Operand, SideExit, Value};
use crate::cell::Cell;
use crate::context::{Context, Exits};
use crate::round_trip::RoundTrip;
use crate::scan::{Plan, Plans, Round};

/// All that depends on the type of a cell.
pub struct Runtime {
    read: *const (),
    write: *const (),
    run_round_trip: *const (),
    round_trip: fn(&fold::RoundTrip, &mut Exits, &mut Plans) -> RoundTrip,
    plan: fn(&mut Plans, Round) -> &Plan,
}

impl Runtime {
    pub fn of<C: Cell>() -> Self {
        Self {
            read: Context::read::<C> as *const (),
            write: Context::write::<C> as *const (),
            run_round_trip: RoundTrip::run::<C> as *const (),
            round_trip: RoundTrip::new::<C>,
            plan: Plans::get::<C>,
        }
    }
}

/// `registers` says how many values are worth holding at once.
pub fn build(flat: &Flat, runtime: Runtime, registers: usize) -> Function {
    let function = Function {
        width: flat.width,
        metered: flat.metered,
        ops: Vec::with_capacity(flat.insts.len() * 4),
        values: 0,
        labels: 0,
        exits: Exits::new(flat),
        reach: flat.reach(),
        data: Data::default(),
    };
    let mut builder = Builder {
        width: flat.width,
        flat_reach: function.reach,
        function,
        runtime,
        registers,
        cold: Vec::new(),
        is_widened: Vec::new(),
        cells: Vec::new(),
        promoted: Vec::new(),
        nest_labels: None,
        targets: vec![None; flat.labels as usize],
    };
    builder.sequence(&flat.insts);
    builder.store_all();
    builder.push(Op::End);
    builder.function.ops.append(&mut builder.cold);
    builder.function
}

struct Builder {
    function: Function,
    width: Width,
    flat_reach: fold::Reach,
    runtime: Runtime,
    registers: usize,
    /// Rare paths, which go after the end. No value is live into or out of them.
    cold: Vec<Op>,
    /// For each value, whether it has no bits above a cell's width.
    is_widened: Vec<bool>,
    /// The cells whose values are known, the most recently used last.
    cells: Vec<Entry>,
    /// The cells that live in variables in the current loop nest.
    promoted: Vec<Promoted>,
    /// The flat code's labels inside the current loop nest, if there is one.
    nest_labels: Option<Vec<fold::Label>>,
    /// For each of the flat code's labels, from the first jump to it until it is placed.
    targets: Vec<Option<Target>>,
}

impl Builder {
    fn sequence(&mut self, mut insts: &[Inst]) {
        while let Some((inst, ahead)) = insts.split_first() {
            insts = &ahead[self.inst(inst, ahead)..];
            self.evict();
        }
    }

    /// Returns how many of the instructions `ahead` it has translated too.
    fn inst(&mut self, inst: &Inst, ahead: &[Inst]) -> usize {
        match inst {
            Inst::Assign(cell, value) => self.assign(*cell, value),
            Inst::Read(cell) => self.transfer(self.runtime.read, *cell),
            Inst::Write(cell) => self.transfer(self.runtime.write, *cell),
            Inst::Move(distance, resume) => {
                self.step(*distance);
                self.leave_if(Check::Bound(*distance), *resume);
            }
            Inst::Guard(cell, resume) => self.leave_if(Check::LeftOfTape(*cell), *resume),
            Inst::Charge(charge) => self.charge(charge),
            Inst::Scan(scan) => self.scan(scan),
            Inst::Mark => self.push(Op::Mark),
            Inst::Rewind(scan) => self.rewind(scan),
            Inst::RoundTrip(trip) => self.round_trip(trip),
            Inst::Skip(skip) => self.skip(skip),
            Inst::Ladder(ladder) => self.ladder(ladder),
            Inst::Label(label) => self.place(*label),
            Inst::JumpIfZero(cell, target) => {
                match self.convert_to_selects(*cell, *target, ahead) {
                    Some(length) => return length,
                    None => self.jump_if_zero(*cell, *target),
                }
            }
            Inst::Head(head) => return self.begin_loop(*head, ahead),
            Inst::Repeat(cell, head) => self.repeat(*cell, *head),
        }
        0
    }

    fn transfer(&mut self, method: *const (), cell: Offset) {
        self.forget_all();
        self.push(Op::Call(Call::Transfer(method, cell)));
    }

    fn charge(&mut self, charge: &Charge) {
        let cost = self.cost(&charge.cost);
        match charge.check {
            Some(resume) => self.leave_if(Check::Fuel(cost), resume),
            None => self.push(Op::Charge(cost)),
        }
        for (id, count) in charge.cost.rounds() {
            let count = self.cost(count);
            self.push(Op::Count(*id, count));
        }
    }

    fn leave_if(&mut self, check: Check, resume: Resume) {
        let stores = self.cells.iter().filter(|it| it.dirty).map(|it| (it.cell, it.value));
        let exit = SideExit { stores: stores.collect(), exit: self.function.exits.add(resume) };
        self.push(Op::LeaveIf(check, exit));
    }

    fn push(&mut self, op: Op) {
        self.function.ops.push(op);
    }

    fn new_label(&mut self) -> Label {
        self.function.labels += 1;
        Label(self.function.labels - 1)
    }

    fn new_value(&mut self, is_widened: bool) -> Value {
        self.is_widened.push(is_widened);
        self.function.values += 1;
        Value(self.function.values - 1)
    }

    fn define(&mut self, compute: Compute) -> Operand {
        let value = self.new_value(matches!(compute, Compute::Load(_) | Compute::Widen(_)));
        self.push(Op::Define(value, compute));
        value.into()
    }

    fn lookup(&mut self, table: &[u32], index: Operand) -> Operand {
        let table = Rc::<[u32]>::from(table);
        let entries = table.as_ptr();
        self.function.data.tables.push(table);
        self.define(Compute::Lookup(entries, index))
    }
}
