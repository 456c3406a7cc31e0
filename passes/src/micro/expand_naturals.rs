//! Expands a program on natural numbers into one on 32-bit words.
//!
//! This is the general method, right for every program and with steps polynomial in the digits. It
//! makes long code, so the back end first tries representations that suit the program at hand.
//!
//! The accumulator, each variable and each constant is a column of a [`Table`] of decimal digits.
//! The program's memory is an association list in the columns after those: an address, then its
//! value. When the columns run out, their number doubles and the rows move apart.

use std::collections::BTreeMap;

use super::Operator::{self, Add, Subtract};
use super::Relation::{Equal, LessOrEqual, NotEqual};
use super::decimal_table::{ACCUMULATOR, EQUAL, FIRST_FREE_COLUMN, REMAINDER, RESULT, Table};
use super::{Address, Assembler, MicroProgram, Op, Operand, Place, expand_scans};
use crate::span::Span;

/// The columns of one entry of the association list.
const ENTRY_COLUMNS: u32 = 2;

pub fn expand_naturals(program: &MicroProgram) -> MicroProgram {
    let mut program = expand_scans(program);
    // The table is set up by an instruction of its own, which no jump comes back to.
    program.prepend(Op::Nop, Span::default());
    let columns = Columns::new(&program);
    let kept = |op| matches!(op, Op::Jump(_) | Op::Call(_) | Op::Return | Op::WriteText(_));
    let expanded = Assembler::rewrite(&program, kept, |asm, index, op| {
        let stride = match columns.has_pointers {
            true => asm.variable("stride").into(),
            false => columns.count().into(),
        };
        let mut expansion = Expansion { table: Table { asm, stride }, columns: &columns };
        if index == 0 { expansion.set_up() } else { expansion.operation(index, op) }
    });
    MicroProgram { natural: false, ..expanded }
}

/// The columns that are known before the program runs.
struct Columns {
    constants: BTreeMap<u32, u32>,
    variables: BTreeMap<Address, u32>,
    /// Without pointers each address is a variable, and there is no association list.
    has_pointers: bool,
}

impl Columns {
    fn new(program: &MicroProgram) -> Self {
        let has_pointers = program.has_pointers();
        let (constants, variables) = (BTreeMap::new(), BTreeMap::new());
        let mut columns = Self { constants, variables, has_pointers };
        for operand in program.ops().filter_map(Op::operand) {
            let next = columns.count();
            match operand {
                Operand::Immediate(value) => columns.constants.entry(value).or_insert(next),
                Operand::Memory(Place::Direct(at) | Place::Indirect(at)) => {
                    match columns.listed(at) {
                        Some(address) => columns.constants.entry(address).or_insert(next),
                        None => columns.variables.entry(at).or_insert(next),
                    }
                }
            };
        }
        columns
    }

    fn count(&self) -> u32 {
        FIRST_FREE_COLUMN + (self.constants.len() + self.variables.len()) as u32
    }

    /// The address as a number, if a pointer may reach it.
    fn listed(&self, address: Address) -> Option<u32> {
        u32::try_from(address.0).ok().filter(|_| self.has_pointers)
    }
}

struct Expansion<'a> {
    table: Table<'a>,
    columns: &'a Columns,
}

impl Expansion<'_> {
    fn set_up(&mut self) {
        let (count, top) = (self.columns.count(), self.table.top());
        let asm = &mut *self.table.asm;
        let mut rows = 1;
        for (&constant, &column) in &self.columns.constants {
            for (row, digit) in (0..).zip(constant.to_string().bytes().rev()) {
                asm.copy(u32::from(digit - b'0'), Address((row * count + column).into()));
                rows = rows.max(row + 1);
            }
        }
        asm.copy(rows * count, top);
        if let Operand::Memory(stride) = self.table.stride {
            let end = asm.variable("end of list");
            asm.copy(count, stride);
            asm.dump(end);
        }
    }

    fn operation(&mut self, index: usize, op: Op) {
        let column = op.operand().map(|operand| self.column(operand));
        let table = &mut self.table;
        match (op, column) {
            (Op::Nop, _) => {}
            (Op::Load(_), Some(column)) => table.copy(column, ACCUMULATOR),
            (Op::Dump(_), Some(column)) => table.copy(ACCUMULATOR, column),
            (Op::Apply(operator, _), Some(column)) => apply(table, operator, column),
            (Op::JumpVia(jumps, _), Some(column)) => {
                let target = table.jump_target(column);
                table.asm.op(Op::JumpVia(jumps, target.into()));
            }
            (Op::SkipIf(test, _), Some(column)) => {
                table.compare(ACCUMULATOR.into(), column);
                table.asm.jump_if(test.relation, EQUAL, table.asm.instruction(index + 2));
            }
            (Op::Read, _) => {
                table.asm.op(Op::Read);
                take_byte(table);
            }
            (Op::ReadOr(target), _) => {
                let (at_end, after) = (table.asm.mark(), table.asm.instruction(index + 1));
                table.asm.read_or(at_end);
                take_byte(table);
                table.asm.jump(after);
                table.asm.place(at_end);
                table.set(ACCUMULATOR, 0);
                table.asm.jump(table.asm.instruction(target.index()));
            }
            (Op::Write, _) => table.write_byte(),
            (Op::WriteDecimal, _) => table.write_decimal(),
            (Op::Push, _) => table.push(),
            (Op::Pop, _) => table.pop(),
            _ => unreachable!("{op:?} is kept, or no program on naturals has it"),
        }
    }

    /// The column that holds an operand's value.
    fn column(&mut self, operand: Operand) -> Operand {
        match operand {
            Operand::Immediate(value) => self.columns.constants[&value].into(),
            Operand::Memory(Place::Direct(at)) => match self.columns.listed(at) {
                Some(address) => self.look_up(self.columns.constants[&address].into()),
                None => self.columns.variables[&at].into(),
            },
            Operand::Memory(Place::Indirect(pointer)) => {
                let address = self.column(pointer.into());
                self.look_up(address)
            }
        }
    }

    /// The column of the value at the address in a column. A new address gets an entry.
    fn look_up(&mut self, address: Operand) -> Operand {
        let [entry, end] = ["list entry", "end of list"].map(|name| self.table.asm.variable(name));
        let first = self.columns.count();
        self.table.routine("look up", [address], |table, [address]| {
            table.asm.copy(first, entry);
            let (again, missing, found) = (table.asm.here(), table.asm.mark(), table.asm.mark());
            table.asm.jump_if(Equal, end, missing);
            table.compare(entry.into(), address.into());
            table.asm.jump_if(Equal, EQUAL, found);
            table.asm.update(entry, Add, ENTRY_COLUMNS);
            table.asm.jump(again);

            table.asm.place(missing);
            let fits = table.asm.mark();
            table.asm.update(end, Add, ENTRY_COLUMNS);
            table.asm.jump_if(LessOrEqual, table.stride, fits);
            double_stride(table);
            table.asm.place(fits);
            table.copy(address, entry);

            table.asm.place(found);
            table.asm.update(entry, Add, 1);
        });
        entry.into()
    }
}

fn apply(table: &mut Table, operator: Operator, right: Operand) {
    match operator {
        Add => table.add(right),
        Subtract => table.subtract(ACCUMULATOR, ACCUMULATOR.into(), right),
        Operator::Multiply => {
            table.multiply(right);
            table.copy(RESULT, ACCUMULATOR);
        }
        Operator::Divide | Operator::Remainder => {
            table.divide(right);
            table.copy(if operator == Operator::Divide { RESULT } else { REMAINDER }, ACCUMULATOR);
        }
        _ => unreachable!("no program on naturals has {operator:?}"),
    }
}

/// Makes the byte in the machine's accumulator the program's.
fn take_byte(table: &mut Table) {
    let byte = table.asm.variable("byte read");
    table.asm.dump(byte);
    table.set(ACCUMULATOR, byte);
}

/// Moves each row to twice its address, the highest first, and clears where it was.
fn double_stride(table: &mut Table) {
    let Operand::Memory(stride) = table.stride else {
        unreachable!("a list has a variable stride")
    };
    let [column, new_row, moved] =
        ["moved column", "new row", "moved digit"].map(|name| table.asm.variable(name));
    table.rows_downward(|table, row| {
        table.asm.load(row);
        table.asm.apply(Add, row);
        table.asm.dump(new_row);
        table.asm.copy(0, column);
        let again = table.asm.here();
        let old = table.digit(row, column);
        table.asm.copy(old, moved);
        table.asm.copy(0, old);
        let new = table.digit(new_row, column);
        table.asm.copy(moved, new);
        table.asm.update(column, Add, 1);
        table.asm.jump_if(NotEqual, stride, again);
    });
    let top = table.top();
    table.asm.update(top, Add, top);
    table.asm.update(stride, Add, stride);
}
