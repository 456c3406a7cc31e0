//! Computed jumps: calls, switches, tables, and jumps to anywhere.

use tapesmith_passes::micro::Relation;

use super::Outline;
use super::loops::FIRST_COUNTER;
use crate::verify::generate::script::{Label, Stack, Value, Variable};

/// Holds the return address where there is no stack.
const LINK: Variable = Variable(FIRST_COUNTER - 1);

impl<'a> Outline<'a, '_> {
    fn call_stack(&self) -> Option<&'a dyn Stack> {
        self.book.stack().filter(|_| self.script.features.stack)
    }

    pub(super) fn call(&mut self) {
        let routine = self.script.dice.pick(&self.routines);
        self.call_to(routine);
    }

    fn call_to(&mut self, routine: Label) {
        let back = self.script.label();
        match self.call_stack() {
            Some(stack) => stack.push(self.script, Value::At(back)),
            None => self.book.set(self.script, LINK, Value::At(back)),
        }
        self.book.goto(self.script, routine);
        self.place(back);
    }

    /// A routine keeps its callers' counters, and calls only those defined after it or itself.
    pub(super) fn define_routines(&mut self) {
        if self.routines.is_empty() {
            return;
        }
        let end = self.script.label();
        self.book.goto(self.script, end);
        self.script.reserved = Variable::all().skip(FIRST_COUNTER as usize).collect();
        let mut undefined = std::mem::take(&mut self.routines);
        while let Some(entry) = undefined.pop() {
            self.place(entry);
            self.room = 3;
            if let Some(stack) = self.call_stack() {
                self.routines.clone_from(&undefined);
                if self.script.dice.percent(35) {
                    self.recursion(stack);
                } else {
                    self.block();
                }
                let address = self.script.target();
                stack.pop(self.script, address);
                self.book.jump_via(self.script, address);
            } else {
                self.script.reserved.push(LINK);
                self.block();
                self.script.reserved.pop();
                self.book.jump_via(self.script, LINK);
            }
        }
        self.place(end);
    }

    /// The body of a routine that calls itself a few times and keeps a value across the call.
    fn recursion(&mut self, stack: &dyn Stack) {
        let [again, done] = [(); 2].map(|()| self.script.label());
        let depth = self.script.target();
        self.book.confine(self.script, depth, 4);
        self.place(again);
        self.branch_on(depth, Relation::Equal, 0, done);
        let (kept, minus_one) = (self.script.source(), self.script.amount(-1));
        stack.push(self.script, Value::Of(kept));
        self.book.add(self.script, depth, minus_one);
        self.call_to(again);
        let restored = self.script.target();
        stack.pop(self.script, restored);
        self.block();
        self.place(done);
    }

    /// A jump through a variable that holds one of a few labels.
    pub(super) fn switch(&mut self) {
        let (address, jump, end) = (self.script.target(), self.script.label(), self.script.label());
        let arms: Vec<Label> =
            (0..self.script.dice.within(1..=3)).map(|_| self.script.label()).collect();
        for &arm in &arms {
            self.book.set(self.script, address, Value::At(arm));
            self.branch_at_random(jump);
        }
        self.place(jump);
        if self.script.features.pointers && self.script.dice.percent(40) {
            // By way of memory, where the set of targets is harder to follow.
            self.script.reserved.push(address);
            let pointer = self.script.pointer(self.book);
            self.script.reserved.pop();
            self.book.store(self.script, pointer, address);
            self.book.load(self.script, address, pointer);
        }
        self.book.jump_via(self.script, address);
        self.cases(&arms, end);
    }

    /// A jump into a row of jumps.
    pub(super) fn jump_table(&mut self) {
        let (index, table, end) = (self.script.target(), self.script.label(), self.script.label());
        let entries = self.script.dice.pick(&[2, 4]);
        self.book.confine(self.script, index, entries);
        self.book.add(self.script, index, Value::At(table));
        self.book.jump_via(self.script, index);
        self.place(table);
        let arms = [(); 2].map(|()| self.script.label());
        for _ in 0..entries {
            let arm = self.script.dice.pick(&[arms[0], arms[1], end]);
            self.book.goto(self.script, arm);
        }
        self.cases(&arms, end);
    }

    /// A program of shallow statements in which the input says where to go next, so that any
    /// instruction may be a target, and so may an address outside the program.
    pub fn sprawling(mut self) {
        self.script.features.input = true;
        self.opening();
        let end = self.script.label();
        // Entering a counted loop in the middle would find its counter unset.
        self.script.reserved = Variable::all().skip(FIRST_COUNTER as usize).collect();
        self.depth = super::DEEPEST_NESTING - 1;
        while self.room > 0 {
            let stretch = self.script.label();
            self.place(stretch);
            for _ in 0..self.script.dice.within(2..=12) {
                self.statement();
            }
            self.output();
            let address = self.read_or(end);
            match self.script.dice.below(4) {
                0 if self.script.dice.percent(30) => {}
                0 => self.book.confine(self.script, address, 32),
                _ => {
                    self.book.confine(self.script, address, 64);
                    self.book.add(self.script, address, Value::At(stretch));
                }
            }
            self.book.jump_via(self.script, address);
        }
        self.script.reserved.clear();
        self.place(end);
        self.closing();
    }
}
