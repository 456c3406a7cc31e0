//! Computed jumps: switches, tables, and jumps to anywhere.

use super::Outline;
use super::loops::FIRST_COUNTER;
use crate::generate::source::builder::{Label, Value, Variable};

impl Outline<'_, '_> {
    /// A jump through a variable that holds one of a few labels.
    pub(super) fn switch(&mut self) {
        let (address, jump, end) = (self.out.target(), self.out.label(), self.out.label());
        let arms: Vec<Label> = (0..self.out.rng.within(1..=3)).map(|_| self.out.label()).collect();
        for &arm in &arms {
            self.syntax.set(self.out, address, Value::At(arm));
            self.branch_at_random(jump);
        }
        self.define(jump);
        if self.out.features.pointers && self.out.rng.percent(40) {
            // By way of memory, where the set of targets is harder to follow.
            self.out.reserved.push(address);
            let pointer = self.out.pointer(self.syntax);
            self.out.reserved.pop();
            self.syntax.store(self.out, pointer, address);
            self.syntax.load(self.out, address, pointer);
        }
        self.syntax.jump_via(self.out, address);
        self.cases(&arms, end);
    }

    /// A jump into a row of jumps.
    pub(super) fn jump_table(&mut self) {
        let (index, table, end) = (self.out.target(), self.out.label(), self.out.label());
        let entries = self.out.rng.pick(&[2, 4]);
        self.syntax.reduce_below(self.out, index, entries);
        self.syntax.add(self.out, index, Value::At(table));
        self.syntax.jump_via(self.out, index);
        self.define(table);
        let arms = [(); 2].map(|()| self.out.label());
        for _ in 0..entries {
            let arm = self.out.rng.pick(&[arms[0], arms[1], end]);
            self.syntax.goto(self.out, arm);
        }
        self.cases(&arms, end);
    }

    /// A program of shallow statements in which the input says where to go next, so that any
    /// instruction may be a target, and so may an address outside the program.
    pub fn unstructured(mut self) {
        self.out.features.input = true;
        self.prologue();
        let end = self.out.label();
        // Entering a counted loop in the middle would find its counter unset.
        self.out.reserved = Variable::all().skip(FIRST_COUNTER as usize).collect();
        self.depth = super::MAX_DEPTH - 1;
        while self.room > 0 {
            let section = self.out.label();
            self.define(section);
            for _ in 0..self.out.rng.within(2..=12) {
                self.statement();
            }
            self.output();
            let address = self.read_or(end);
            match self.out.rng.below(4) {
                0 if self.out.rng.percent(30) => {}
                0 => self.syntax.reduce_below(self.out, address, 32),
                _ => {
                    self.syntax.reduce_below(self.out, address, 64);
                    self.syntax.add(self.out, address, Value::At(section));
                }
            }
            self.syntax.jump_via(self.out, address);
        }
        self.out.reserved.clear();
        self.define(end);
        self.epilogue();
    }
}
