//! Routines and their calls, in each of the ways that programs keep a return address.

use super::Outline;
use super::loops::FIRST_COUNTER;
use crate::generate::source::builder::{Label, Value, Variable, emit};
use crate::micro::Relation;

/// The return address, or the pointer to the top of the frames.
const LINK: Variable = Variable(FIRST_COUNTER - 1);
/// The frames start this far into the array, above what pointers are aimed at.
const FRAMES_OFFSET: u32 = 20;

/// Where the return address is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Convention {
    /// In [`LINK`], so calls do not nest.
    Link,
    Stack,
    /// In memory, on a stack that the program runs itself.
    Frames,
    /// By `CALL` and `RET`.
    Instructions,
}

impl Outline<'_, '_> {
    pub(super) fn declare_routines(&mut self) {
        let features = self.out.features;
        self.convention = match () {
            () if features.additions && self.out.rng.percent(45) => Convention::Instructions,
            () if !(features.computed_jumps && self.out.rng.percent(60)) => return,
            () if features.frames && self.out.extent > 2 * FRAMES_OFFSET => Convention::Frames,
            () if features.stack && self.syntax.stack().is_some() => Convention::Stack,
            () => Convention::Link,
        };
        self.routines = (0..self.out.rng.within(1..=3)).map(|_| self.out.label()).collect();
        if self.convention == Convention::Frames {
            self.syntax.set(self.out, LINK, Value::Number(self.out.array + FRAMES_OFFSET));
            self.out.reserved.push(LINK);
        }
    }

    pub(super) fn call(&mut self) {
        let routine = self.out.rng.pick(&self.routines);
        self.call_to(routine);
    }

    fn call_to(&mut self, routine: Label) {
        let back = self.out.label();
        match self.convention {
            Convention::Instructions => return emit!(self.out, "CALL {routine}"),
            Convention::Link => self.syntax.set(self.out, LINK, Value::At(back)),
            Convention::Stack | Convention::Frames => self.save(Value::At(back)),
        }
        self.syntax.goto(self.out, routine);
        self.define(back);
    }

    fn save(&mut self, value: Value) {
        if let Some(stack) = self.syntax.stack().filter(|_| self.convention != Convention::Frames) {
            return stack.push(self.out, value);
        }
        let carrier = self.out.target();
        self.syntax.set(self.out, carrier, value);
        self.syntax.add(self.out, LINK, Value::Number(1));
        self.syntax.store(self.out, LINK, carrier);
    }

    /// Gives the variable that has taken the value.
    fn restore(&mut self) -> Variable {
        let (target, minus_one) = (self.out.target(), self.out.amount(-1));
        match self.syntax.stack().filter(|_| self.convention != Convention::Frames) {
            Some(stack) => stack.pop(self.out, target),
            None => {
                self.syntax.load(self.out, target, LINK);
                self.syntax.add(self.out, LINK, minus_one);
            }
        }
        target
    }

    /// A routine keeps its callers' counters, and calls only those defined after it or itself.
    pub(super) fn define_routines(&mut self) {
        if self.routines.is_empty() {
            return;
        }
        let end = self.out.label();
        self.syntax.goto(self.out, end);
        self.out.reserved = Variable::all().skip(FIRST_COUNTER as usize).collect();
        if matches!(self.convention, Convention::Link | Convention::Frames) {
            self.out.reserved.push(LINK);
        }
        let mut undefined = std::mem::take(&mut self.routines);
        while let Some(entry) = undefined.pop() {
            self.define(entry);
            self.room = 3;
            let nests = self.convention != Convention::Link;
            if nests {
                self.routines.clone_from(&undefined);
            }
            if nests && self.out.rng.percent(35) {
                self.recursion()
            } else {
                self.block()
            }
            match self.convention {
                // Without a return it falls into the next routine, and shares that one's.
                Convention::Instructions if self.out.rng.percent(10) => {}
                Convention::Instructions => emit!(self.out, "RET"),
                Convention::Link => self.syntax.jump_via(self.out, LINK),
                Convention::Stack | Convention::Frames => {
                    let address = self.restore();
                    self.syntax.jump_via(self.out, address);
                }
            }
        }
        self.define(end);
    }

    /// The body of a routine that calls itself a few times, and mostly keeps a value across the call.
    fn recursion(&mut self) {
        let [again, done] = [(); 2].map(|()| self.out.label());
        let keeps = self.convention != Convention::Instructions || self.out.features.stack;
        let depth = self.out.target();
        self.syntax.reduce_below(self.out, depth, 4);
        self.define(again);
        self.branch_on(depth, Relation::Equal, 0, done);
        let (kept, minus_one) = (self.out.source(), self.out.amount(-1));
        self.out.reserved.push(depth);
        if keeps {
            self.save(Value::Of(kept));
        }
        self.syntax.add(self.out, depth, minus_one);
        self.call_to(again);
        self.out.reserved.pop();
        if keeps {
            self.restore();
        }
        self.block();
        self.define(done);
    }
}
