//! Loops that end: each counts down a reserved variable or uses up input.

use tapesmith_passes::micro::Relation;

use super::Outline;
use crate::verify::generate::script::{Label, Test, Value, Variable, opposite};

/// The variables below this one are never reserved for a loop, so there is always one to change.
pub const FIRST_COUNTER: u32 = 3;

impl Outline<'_, '_> {
    /// Writes `body` with a variable reserved for it, or a plain block if none is left.
    fn with_counter(&mut self, body: impl FnOnce(&mut Self, Variable)) {
        let mut counters = Variable::all().skip(FIRST_COUNTER as usize);
        let Some(counter) = counters.find(|counter| !self.script.reserved.contains(counter)) else {
            return self.block();
        };
        self.script.reserved.push(counter);
        body(self, counter);
        self.script.reserved.pop();
    }

    /// Sets a counter to a small number, known or not, which may be 0.
    fn wind(&mut self, counter: Variable) {
        if self.script.dice.percent(45) {
            let rounds = self.script.dice.below(6);
            self.book.set(self.script, counter, Value::Number(rounds));
        } else {
            let source = self.script.source();
            self.book.set(self.script, counter, Value::Of(source));
            let limit = self.script.dice.pick(&[2, 4, 8]);
            self.book.confine(self.script, counter, limit);
        }
    }

    fn step(&mut self, counter: Variable, amount: i32) {
        let amount = self.script.amount(amount);
        self.book.add(self.script, counter, amount);
    }

    /// A block that may break and continue.
    fn loop_body(&mut self, next: Label, end: Label) {
        self.exits.extend([next, end]);
        self.block();
        self.exits.truncate(self.exits.len() - 2);
    }

    pub(super) fn counted_loop(&mut self) {
        self.with_counter(|outline, counter| {
            if outline.script.dice.percent(30) {
                return outline.loop_up_to(counter);
            }
            let (done, step) = outline.count(counter);
            outline.loop_until(done, counter, step);
        });
    }

    /// Steps one of two variables towards the other, which it may start beyond or leap over.
    fn loop_up_to(&mut self, high: Variable) {
        use Relation::{Equal, Greater, GreaterOrEqual};
        self.wind(high);
        self.with_counter(|outline, low| {
            let ordered = outline.script.dice.pick(&[GreaterOrEqual, Greater]);
            let ways =
                [(0, Equal, 1), (0, ordered, 1), (1, ordered, 1), (2, ordered, 1), (0, ordered, 2)];
            let (start, relation, step) = outline.script.dice.pick(&ways);
            outline.book.set(outline.script, low, Value::Number(start));
            let falls = (start > 0 || relation == Equal) && outline.script.dice.percent(30);
            let (stepped, step) = if falls { (high, -step) } else { (low, step) };
            outline.loop_until(Test(low, relation, Value::Of(high)), stepped, step);
        });
    }

    fn loop_until(&mut self, done: Test, counter: Variable, step: i32) {
        let [top, next, end] = [(); 3].map(|()| self.script.label());
        let shape = self.script.dice.below(4);
        if shape == 0 {
            // Tested at the bottom, and entered there.
            let test = self.script.label();
            self.book.goto(self.script, test);
            self.place(top);
            self.loop_body(next, end);
            self.place(next);
            self.step(counter, step);
            self.place(test);
            self.book.branch(self.script, Test(done.0, opposite(done.1), done.2), top);
        } else {
            self.place(top);
            if shape == 1 {
                self.block();
            }
            self.book.branch(self.script, done, end);
            if shape == 2 {
                self.step(counter, step);
                self.loop_body(top, end);
            } else {
                self.loop_body(next, end);
                self.place(next);
                self.step(counter, step);
            }
            self.book.goto(self.script, top);
        }
        self.place(end);
    }

    /// Starts a counter, and gives the test that ends its loop and its step.
    fn count(&mut self, counter: Variable) -> (Test, i32) {
        if self.script.dice.percent(50) {
            self.wind(counter);
            let relation = self.script.dice.pick(&[Relation::Equal, Relation::LessOrEqual]);
            return (Test(counter, relation, Value::Number(0)), -1);
        }
        // Often across a carry or the change of sign, where a value range is easily wrong.
        let word = self.script.setting.word;
        let middle = self.script.constant();
        let step = self.script.dice.pick(&[1, 1, 1, -1, -1, 2, 3, -2]);
        let start = middle.wrapping_add_signed(-step * self.script.dice.below(3) as i32);
        let stop = middle.wrapping_add_signed(step * self.script.dice.within(1..=3) as i32);
        self.book.set(self.script, counter, Value::Number(word.wrap(start)));
        let ordered = if step > 0 { Relation::GreaterOrEqual } else { Relation::LessOrEqual };
        let relation = self.script.dice.pick(&[Relation::Equal, ordered]);
        (Test(counter, relation, Value::Number(word.wrap(stop))), step)
    }

    /// Reads a byte, and jumps if the input has ended.
    pub(super) fn read_or(&mut self, end: Label) -> Variable {
        let item = self.script.target();
        self.book.read(self.script, item);
        self.branch_on(item, Relation::Equal, self.script.setting.end_of_input, end);
        item
    }

    pub(super) fn input_loop(&mut self) {
        let [top, end] = [(); 2].map(|()| self.script.label());
        self.place(top);
        self.read_or(end);
        self.loop_body(top, end);
        self.book.goto(self.script, top);
        self.place(end);
    }

    /// Visits some of the array, upwards or downwards.
    pub(super) fn array_walk(&mut self, visit: impl FnOnce(&mut Self, Variable, Variable)) {
        self.with_counter(|outline, pointer| {
            let [top, end] = [(); 2].map(|()| outline.script.label());
            let (low, length) = (outline.script.array, outline.script.dice.pick(&[2, 4, 8, 16]));
            let (start, stop, step) =
                outline.script.dice.pick(&[(low, low + length, 1), (low + length, low, -1)]);
            outline.book.set(outline.script, pointer, Value::Number(start));
            outline.place(top);
            let item = outline.script.target();
            visit(outline, pointer, item);
            outline.step(pointer, step);
            outline.branch_on(pointer, Relation::NotEqual, stop, top);
            outline.place(end);
        });
    }

    pub(super) fn array_loop(&mut self) {
        self.array_walk(|outline, pointer, item| match outline.script.dice.below(4) {
            0 => {
                outline.fetch(item);
                outline.book.store(outline.script, pointer, item);
            }
            1 => {
                // Each item moves to its neighbour, through a pointer derived from the loop's.
                outline.book.load(outline.script, item, pointer);
                let neighbour = outline.script.target();
                outline.book.set(outline.script, neighbour, Value::Of(pointer));
                outline.step(neighbour, 1);
                outline.book.store(outline.script, neighbour, item);
            }
            _ => {
                outline.book.load(outline.script, item, pointer);
                outline.block();
                outline.book.store(outline.script, pointer, item);
            }
        });
    }

    /// Pushes a number of values that only the run decides, then pops down to a marker.
    pub(super) fn stack_loops(&mut self) {
        let Some(stack) = self.book.stack() else { return };
        self.with_counter(|outline, counter| {
            let [fill, drain, end] = [(); 3].map(|()| outline.script.label());
            let marker = outline.script.dice.pick(&[0, 0, 1, 255]);
            stack.push(outline.script, Value::Number(marker));
            outline.wind(counter);
            outline.place(fill);
            let item = if outline.script.features.input && outline.script.dice.percent(50) {
                outline.read_or(drain)
            } else {
                outline.branch_on(counter, Relation::Equal, 0, drain);
                outline.step(counter, -1);
                outline.book.operation(outline.script);
                outline.script.source()
            };
            stack.push(outline.script, Value::Of(item));
            outline.book.goto(outline.script, fill);
            outline.place(drain);
            let item = outline.script.target();
            stack.pop(outline.script, item);
            outline.branch_on(item, Relation::Equal, marker, end);
            outline.book.write(outline.script, item);
            if outline.script.dice.percent(50) {
                outline.loop_body(drain, end);
            }
            outline.book.goto(outline.script, drain);
            outline.place(end);
        });
    }

    /// Blocks that jump into each other at will, which makes loops with several entries and exits.
    pub(super) fn tangle(&mut self) {
        self.with_counter(|outline, fuel| {
            let blocks = outline.script.dice.within(2..=6) as usize;
            let labels: Vec<Label> = (0..=blocks).map(|_| outline.script.label()).collect();
            let rounds = outline.script.dice.within(2..=9);
            outline.book.set(outline.script, fuel, Value::Number(rounds));
            let entry = outline.script.dice.pick(&labels);
            outline.branch_at_random(entry);
            for here in 0..blocks {
                outline.place(labels[here]);
                let later = &labels[here + 1..];
                let exit = outline.script.dice.pick(later);
                outline.exits.push(exit);
                outline.depth += 1;
                outline.statement();
                outline.depth -= 1;
                outline.exits.pop();
                let target = outline.script.dice.index(blocks + 1);
                if target <= here {
                    let spent = outline.script.dice.pick(later);
                    outline.branch_on(fuel, Relation::Equal, 0, spent);
                    outline.step(fuel, -1);
                }
                if outline.script.dice.percent(25) {
                    outline.book.goto(outline.script, labels[target]);
                } else {
                    outline.branch_at_random(labels[target]);
                }
            }
            outline.place(labels[blocks]);
        });
    }
}
