//! Computed jumps: calls, switches, tables, and jumps to anywhere.

use crate::micro::Relation;

use super::Outline;
use super::loops::FIRST_COUNTER;
use crate::generate::source::builder::{Label, Stack, Value, Variable};

/// Holds the return address where there is no stack.
const LINK: Variable = Variable(FIRST_COUNTER - 1);

impl<'a> Outline<'a, '_> {
    fn call_stack(&self) -> Option<&'a dyn Stack> {
        self.syntax.stack().filter(|_| self.out.features.stack)
    }

    pub(super) fn call(&mut self) {
        let routine = self.out.rng.pick(&self.routines);
        self.call_to(routine);
    }

    fn call_to(&mut self, routine: Label) {
        let back = self.out.label();
        match self.call_stack() {
            Some(stack) => stack.push(self.out, Value::At(back)),
            None => self.syntax.set(self.out, LINK, Value::At(back)),
        }
        self.syntax.goto(self.out, routine);
        self.define(back);
    }

    /// A routine keeps its callers' counters, and calls only those defined after it or itself.
    pub(super) fn define_routines(&mut self) {
        if self.routines.is_empty() {
            return;
        }
        let end = self.out.label();
        self.syntax.goto(self.out, end);
        self.out.reserved = Variable::all().skip(FIRST_COUNTER as usize).collect();
        let mut undefined = std::mem::take(&mut self.routines);
        while let Some(entry) = undefined.pop() {
            self.define(entry);
            self.room = 3;
            if let Some(stack) = self.call_stack() {
                self.routines.clone_from(&undefined);
                if self.out.rng.percent(35) {
                    self.recursion(stack);
                } else {
                    self.block();
                }
                let address = self.out.target();
                stack.pop(self.out, address);
                self.syntax.jump_via(self.out, address);
            } else {
                self.out.reserved.push(LINK);
                self.block();
                self.out.reserved.pop();
                self.syntax.jump_via(self.out, LINK);
            }
        }
        self.define(end);
    }

    /// The body of a routine that calls itself a few times and keeps a value across the call.
    fn recursion(&mut self, stack: &dyn Stack) {
        let [again, done] = [(); 2].map(|()| self.out.label());
        let depth = self.out.target();
        self.syntax.reduce_below(self.out, depth, 4);
        self.define(again);
        self.branch_on(depth, Relation::Equal, 0, done);
        let (kept, minus_one) = (self.out.source(), self.out.amount(-1));
        stack.push(self.out, Value::Of(kept));
        self.syntax.add(self.out, depth, minus_one);
        self.call_to(again);
        let restored = self.out.target();
        stack.pop(self.out, restored);
        self.block();
        self.define(done);
    }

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
