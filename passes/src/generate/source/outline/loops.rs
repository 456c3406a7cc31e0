//! Loops that end: each counts down a reserved variable or uses up input.

use crate::micro::Relation;

use super::Outline;
use crate::generate::source::builder::{Label, Test, Value, Variable, opposite};

/// The variables below this one are never reserved for a loop, so there is always one to change.
pub const FIRST_COUNTER: u32 = 3;

impl Outline<'_, '_> {
    /// Writes `body` with a variable reserved for it, or a plain block if none is left.
    fn with_counter(&mut self, body: impl FnOnce(&mut Self, Variable)) {
        let mut counters = Variable::all().skip(FIRST_COUNTER as usize);
        let Some(counter) = counters.find(|counter| !self.out.reserved.contains(counter)) else {
            return self.block();
        };
        self.out.reserved.push(counter);
        body(self, counter);
        self.out.reserved.pop();
    }

    /// Sets a counter to a small number, known or not, which may be 0.
    fn init_counter(&mut self, counter: Variable) {
        if self.out.rng.percent(45) {
            let rounds = self.out.rng.below(6);
            self.syntax.set(self.out, counter, Value::Number(rounds));
        } else {
            let source = self.out.source();
            self.syntax.set(self.out, counter, Value::Of(source));
            let limit = self.out.rng.pick(&[2, 4, 8]);
            self.syntax.reduce_below(self.out, counter, limit);
        }
    }

    fn step(&mut self, counter: Variable, amount: i32) {
        let amount = self.out.amount(amount);
        self.syntax.add(self.out, counter, amount);
    }

    /// A block that may break and continue.
    fn loop_body(&mut self, next: Label, end: Label) {
        self.exits.extend([next, end]);
        self.block();
        self.exits.truncate(self.exits.len() - 2);
    }

    pub(super) fn counted_loop(&mut self) {
        self.with_counter(|outline, counter| {
            if outline.out.rng.percent(30) {
                return outline.loop_up_to(counter);
            }
            let (done, step) = outline.count(counter);
            outline.loop_until(done, counter, step);
        });
    }

    /// Steps one of two variables towards the other, which it may start beyond or leap over.
    fn loop_up_to(&mut self, high: Variable) {
        use Relation::{Equal, Greater, GreaterOrEqual};
        self.init_counter(high);
        self.with_counter(|outline, low| {
            let ordered = outline.out.rng.pick(&[GreaterOrEqual, Greater]);
            let ways =
                [(0, Equal, 1), (0, ordered, 1), (1, ordered, 1), (2, ordered, 1), (0, ordered, 2)];
            let (start, relation, step) = outline.out.rng.pick(&ways);
            outline.syntax.set(outline.out, low, Value::Number(start));
            let falls = (start > 0 || relation == Equal) && outline.out.rng.percent(30);
            let (stepped, step) = if falls { (high, -step) } else { (low, step) };
            outline.loop_until(Test(low, relation, Value::Of(high)), stepped, step);
        });
    }

    fn loop_until(&mut self, done: Test, counter: Variable, step: i32) {
        let [top, next, end] = [(); 3].map(|()| self.out.label());
        let shape = self.out.rng.below(4);
        if shape == 0 {
            // Tested at the bottom, and entered there.
            let test = self.out.label();
            self.syntax.goto(self.out, test);
            self.define(top);
            self.loop_body(next, end);
            self.define(next);
            self.step(counter, step);
            self.define(test);
            self.syntax.branch(self.out, Test(done.0, opposite(done.1), done.2), top);
        } else {
            self.define(top);
            if shape == 1 {
                self.block();
            }
            self.syntax.branch(self.out, done, end);
            if shape == 2 {
                self.step(counter, step);
                self.loop_body(top, end);
            } else {
                self.loop_body(next, end);
                self.define(next);
                self.step(counter, step);
            }
            self.syntax.goto(self.out, top);
        }
        self.define(end);
    }

    /// Starts a counter, and gives the test that ends its loop and its step.
    fn count(&mut self, counter: Variable) -> (Test, i32) {
        if self.out.rng.percent(50) {
            self.init_counter(counter);
            let relation = self.out.rng.pick(&[Relation::Equal, Relation::LessOrEqual]);
            return (Test(counter, relation, Value::Number(0)), -1);
        }
        // Often across a carry or the change of sign, where a value range is easily wrong.
        let word = self.out.settings.word;
        let middle = self.out.constant();
        let step = self.out.rng.pick(&[1, 1, 1, -1, -1, 2, 3, -2]);
        let start = middle.wrapping_add_signed(-step * self.out.rng.below(3) as i32);
        let stop = middle.wrapping_add_signed(step * self.out.rng.within(1..=3) as i32);
        self.syntax.set(self.out, counter, Value::Number(word.wrap(start)));
        let ordered = if step > 0 { Relation::GreaterOrEqual } else { Relation::LessOrEqual };
        let relation = self.out.rng.pick(&[Relation::Equal, ordered]);
        (Test(counter, relation, Value::Number(word.wrap(stop))), step)
    }

    /// Reads a byte, and jumps if the input has ended.
    pub(super) fn read_or(&mut self, end: Label) -> Variable {
        let item = self.out.target();
        self.syntax.read(self.out, item);
        self.branch_on(item, Relation::Equal, self.out.settings.end_of_input, end);
        item
    }

    pub(super) fn input_loop(&mut self) {
        let [top, end] = [(); 2].map(|()| self.out.label());
        self.define(top);
        self.read_or(end);
        self.loop_body(top, end);
        self.syntax.goto(self.out, top);
        self.define(end);
    }

    /// Visits some of the array, upwards or downwards.
    pub(super) fn array_walk(&mut self, visit: impl FnOnce(&mut Self, Variable, Variable)) {
        self.with_counter(|outline, pointer| {
            let [top, end] = [(); 2].map(|()| outline.out.label());
            let (low, length) = (outline.out.array, outline.out.rng.pick(&[2, 4, 8, 16]));
            let (start, stop, step) =
                outline.out.rng.pick(&[(low, low + length, 1), (low + length, low, -1)]);
            outline.syntax.set(outline.out, pointer, Value::Number(start));
            outline.define(top);
            let item = outline.out.target();
            visit(outline, pointer, item);
            outline.step(pointer, step);
            outline.branch_on(pointer, Relation::NotEqual, stop, top);
            outline.define(end);
        });
    }

    pub(super) fn array_loop(&mut self) {
        self.array_walk(|outline, pointer, item| match outline.out.rng.below(4) {
            0 => {
                outline.fetch(item);
                outline.syntax.store(outline.out, pointer, item);
            }
            1 => {
                // Each item moves to its neighbour, through a pointer derived from the loop's.
                outline.syntax.load(outline.out, item, pointer);
                let neighbour = outline.out.target();
                outline.syntax.set(outline.out, neighbour, Value::Of(pointer));
                outline.step(neighbour, 1);
                outline.syntax.store(outline.out, neighbour, item);
            }
            _ => {
                outline.syntax.load(outline.out, item, pointer);
                outline.block();
                outline.syntax.store(outline.out, pointer, item);
            }
        });
    }

    /// Pushes a number of values that only the run decides, then pops down to a marker.
    pub(super) fn stack_loops(&mut self) {
        let Some(stack) = self.syntax.stack() else { return };
        self.with_counter(|outline, counter| {
            let [fill, drain, end] = [(); 3].map(|()| outline.out.label());
            let marker = outline.out.rng.pick(&[0, 0, 1, 255]);
            stack.push(outline.out, Value::Number(marker));
            outline.init_counter(counter);
            outline.define(fill);
            let item = if outline.out.features.input && outline.out.rng.percent(50) {
                outline.read_or(drain)
            } else {
                outline.branch_on(counter, Relation::Equal, 0, drain);
                outline.step(counter, -1);
                outline.syntax.operation(outline.out);
                outline.out.source()
            };
            stack.push(outline.out, Value::Of(item));
            outline.syntax.goto(outline.out, fill);
            outline.define(drain);
            let item = outline.out.target();
            stack.pop(outline.out, item);
            outline.branch_on(item, Relation::Equal, marker, end);
            outline.syntax.write(outline.out, item);
            if outline.out.rng.percent(50) {
                outline.loop_body(drain, end);
            }
            outline.syntax.goto(outline.out, drain);
            outline.define(end);
        });
    }

    /// Blocks that jump into each other at will, which makes loops with several entries and exits.
    pub(super) fn irreducible_loop(&mut self) {
        self.with_counter(|outline, fuel| {
            let blocks = outline.out.rng.within(2..=6) as usize;
            let labels: Vec<Label> = (0..=blocks).map(|_| outline.out.label()).collect();
            let rounds = outline.out.rng.within(2..=9);
            outline.syntax.set(outline.out, fuel, Value::Number(rounds));
            let entry = outline.out.rng.pick(&labels);
            outline.branch_at_random(entry);
            for here in 0..blocks {
                outline.define(labels[here]);
                let later = &labels[here + 1..];
                let exit = outline.out.rng.pick(later);
                outline.exits.push(exit);
                outline.depth += 1;
                outline.statement();
                outline.depth -= 1;
                outline.exits.pop();
                let target = outline.out.rng.index(blocks + 1);
                if target <= here {
                    let spent = outline.out.rng.pick(later);
                    outline.branch_on(fuel, Relation::Equal, 0, spent);
                    outline.step(fuel, -1);
                }
                if outline.out.rng.percent(25) {
                    outline.syntax.goto(outline.out, labels[target]);
                } else {
                    outline.branch_at_random(labels[target]);
                }
            }
            outline.define(labels[blocks]);
        });
    }
}
