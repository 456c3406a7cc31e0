//! Passes values to and from the code that reads a table.

use super::Emitter;
use super::values::Output;
use crate::brainfuck::Command;
use crate::codegen::idioms::Tape;
use crate::codegen::idioms::table::{self, BASE, COUNT, PAGE};
use crate::codegen::sketch::{Cell, Offset, Step};
use crate::flow::table::Table;
use crate::flow::{Flow, Op};

/// The cells that hold the rest of the page, for the whole run.
#[derive(Clone, Copy)]
pub struct TableCells {
    first: Cell,
    last: Offset,
}

impl TableCells {
    pub fn new(flow: &Flow, tape: &mut Tape) -> Option<Self> {
        flow.statements().find_map(|statement| match &statement.op {
            Op::Seek(it) | Op::Fetch(it) => {
                Some(Self { first: tape.new_cell(), last: table::last_cell(it) })
            }
            _ => None,
        })
    }

    /// Keeps all other cells off them, from the start until now.
    pub fn reserve(&self, tape: &mut Tape) {
        tape.sketch.outermost = Some(self.first.group);
        (0..=self.last).for_each(|offset| tape.reserve(self.first.at(offset), 0));
    }
}

impl Emitter<'_, '_> {
    pub(super) fn seek(&mut self, table: &Table) {
        self.run_at_table(table::clear());
        self.add_input_to(self.table_cell(PAGE));
        self.run_at_table(table::load(table, self.digits.cell));
    }

    pub(super) fn fetch(&mut self, table: &Table, outputs: [Option<Output>; 2]) {
        self.add_input_to(self.table_cell(COUNT));
        self.run_at_table(table::fetch(table, self.digits.cell));
        let [opcode, low, high] = [COUNT, BASE + 1, BASE + 2].map(|it| self.table_cell(it));
        let operand = if self.digits.bits == u8::BITS { &[low, high][..] } else { &[low] };
        if operand.len() == 1 {
            self.tape.repeat(high, |tape| tape.add_constants(&[(low, 1 << u8::BITS)]));
        }
        for (index, number) in [&[opcode], operand].into_iter().enumerate() {
            let mut moved = Vec::new();
            for (digit, &cell) in number.iter().enumerate() {
                moved.push(self.claim_for(outputs[index].map(|it| it.variable.digit(digit))));
                self.tape.move_to(cell, moved[digit]);
            }
            self.give(index, &moved);
        }
    }

    fn table_cell(&self, offset: Offset) -> Cell {
        self.table.expect("a program that reads a table has cells for it").first.at(offset)
    }

    fn run_at_table(&mut self, code: Vec<Command>) {
        let [enter, leave] = [COUNT, BASE].map(|offset| self.table_cell(offset));
        self.tape.step(Step::Verbatim { enter, leave, code: code.into() });
    }
}
