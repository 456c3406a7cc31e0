//! The shape of a generated source program, the same for every language: it reads early, runs
//! through nested and irreducible control flow that nearly always ends, and prints its state.

mod calls;
mod jumps;
mod loops;
mod memory;

use crate::brainfuck::dialect::Width;
use crate::micro::Relation;

use self::calls::Convention;
use super::builder::{Builder, Features, Label, Syntax, Test, Value, Variable};

const MAX_DEPTH: u32 = 4;

pub struct Outline<'a, 'd> {
    syntax: &'a dyn Syntax,
    out: &'a mut Builder<'d>,
    /// How many more statements there is room for.
    room: u32,
    depth: u32,
    /// Where the enclosing loops break and continue to.
    exits: Vec<Label>,
    /// The entries of the routines that may be called from here.
    routines: Vec<Label>,
    convention: Convention,
}

type Statement<'a, 'd> = fn(&mut Outline<'a, 'd>);

impl<'a, 'd> Outline<'a, 'd> {
    pub fn new(syntax: &'a dyn Syntax, out: &'a mut Builder<'d>, statements: u32) -> Self {
        let (exits, routines, convention) = (Vec::new(), Vec::new(), Convention::Link);
        Self { syntax, out, room: statements, depth: 0, exits, routines, convention }
    }

    pub fn structured(mut self) {
        self.prologue();
        self.declare_routines();
        let end = self.out.label();
        if self.out.rng.percent(25) {
            self.exits.push(end);
        }
        let scattered = self.scatter();
        while self.room > 0 {
            self.statement();
        }
        self.exits.clear();
        self.define(end);
        self.gather(&scattered);
        self.epilogue();
        self.define_routines();
    }

    /// A few operations on operands of mixed sizes, with nothing else to hide their results.
    pub fn arithmetic_only(mut self) {
        self.out.features = Features::ARITHMETIC_ONLY;
        self.syntax.prologue(self.out);
        for variable in Variable::all().take(2) {
            self.fetch(variable);
            self.fetch_high_bytes(variable);
        }
        for _ in 0..self.out.rng.within(1..=2) {
            // The rest count as reserved, so that every result lands where it is printed.
            self.out.reserved = Variable::all().skip(2).collect();
            let result = self.syntax.arithmetic(self.out);
            self.syntax.write(self.out, result);
            if self.out.settings.word > Width::W8 && self.out.rng.percent(60) {
                self.syntax.write_high_bits(self.out, result);
            }
        }
    }

    fn prologue(&mut self) {
        self.syntax.prologue(self.out);
        if self.out.rng.percent(15) {
            // A stretch that a compiler can run by itself.
            let input = std::mem::take(&mut self.out.features.input);
            self.block();
            self.out.features.input = input;
        }
        for variable in Variable::all().take(self.out.rng.within(1..=3) as usize) {
            self.fetch(variable);
            if self.out.features.wide_constants && self.out.rng.percent(45) {
                self.fetch_high_bytes(variable);
            } else if self.out.features.wide_constants && self.out.rng.percent(30) {
                let offset = self.out.value();
                self.syntax.add(self.out, variable, offset);
            }
        }
    }

    /// Makes a value from the input that fills more of the word.
    fn fetch_high_bytes(&mut self, variable: Variable) {
        let next = Variable(variable.0 + 1);
        let bytes = self.out.settings.word.bits() / 8;
        for _ in 1..self.out.rng.pick(&[bytes, bytes, bytes.min(3), bytes.min(2), 1]) {
            self.syntax.widen(self.out, variable);
            self.fetch(next);
            self.syntax.add(self.out, variable, Value::Of(next));
        }
    }

    /// Prints some of the state: what is left out is dead, which is worth testing too.
    fn epilogue(&mut self) {
        let shown = self.out.rng.pick(&[50, 90, 100]);
        let whole =
            if self.out.settings.word == Width::W8 { 0 } else { self.out.rng.pick(&[0, 40, 80]) };
        for variable in Variable::all().take(self.out.rng.pick(&[2, 3, 3, 6])) {
            if self.out.rng.percent(shown) {
                self.syntax.write(self.out, variable);
                if self.out.rng.percent(whole) {
                    self.syntax.write_high_bits(self.out, variable);
                }
            }
        }
        if self.out.features.pointers && self.out.rng.percent(60) {
            self.array_walk(|outline, pointer, item| {
                outline.syntax.load(outline.out, item, pointer);
                outline.syntax.write(outline.out, item);
            });
        }
    }

    fn block(&mut self) {
        self.depth += 1;
        for _ in 0..self.out.rng.within(1..=3) {
            self.statement();
        }
        self.depth -= 1;
    }

    fn statement(&mut self) {
        self.room = self.room.saturating_sub(1);
        let features = self.out.features;
        let nests = self.room > 0 && self.depth < MAX_DEPTH;
        let stack = features.stack && self.syntax.stack().is_some();
        let when = |allowed: bool, weight: u32| if allowed { weight } else { 0 };
        let choices: [(u32, Statement); 19] = [
            (40, Self::operation),
            (6, Self::assignment),
            (8, Self::output),
            (4, Self::input),
            (when(!self.exits.is_empty(), 7), Self::leave),
            (when(features.pointers, 8), Self::memory_access),
            (when(features.pointers, 6), Self::aliased_accesses),
            (when(!self.routines.is_empty(), 14), Self::call),
            (when(nests, 12), Self::conditional),
            (when(nests, 5), Self::range_test),
            (when(nests, 2), Self::comparison_chain),
            (when(nests, 9), Self::counted_loop),
            (when(nests && features.input, 4), Self::input_loop),
            (when(nests && features.pointers, 6), Self::array_loop),
            (when(nests && features.irreducible_loops, 7), Self::irreducible_loop),
            (when(nests && features.computed_jumps, 4), Self::switch),
            (when(nests && features.computed_jumps, 3), Self::jump_table),
            (when(nests && stack, 7), Self::saved_on_stack),
            (when(nests && stack, 4), Self::stack_loops),
        ];
        self.out.rng.weighted(&choices)(self);
    }

    fn define(&mut self, label: Label) {
        self.out.lines.push(self.syntax.declare(label));
    }

    /// Gives a variable a value from the input, if this program has any.
    fn fetch(&mut self, target: Variable) {
        if self.out.features.input {
            self.syntax.read(self.out, target);
        } else {
            let value = Value::Number(self.out.constant());
            self.syntax.set(self.out, target, value);
        }
    }

    fn operation(&mut self) {
        let result = self.syntax.operation(self.out);
        if self.out.features.prints_results && self.out.rng.percent(75) {
            self.syntax.write(self.out, result);
            if self.out.settings.word > Width::W8 && self.out.rng.percent(25) {
                self.syntax.write_high_bits(self.out, result);
            }
        }
    }

    fn input(&mut self) {
        let target = self.out.target();
        self.fetch(target);
    }

    fn output(&mut self) {
        let source = self.out.source();
        self.syntax.write(self.out, source);
    }

    fn assignment(&mut self) {
        let (target, value) = (self.out.target(), self.out.value());
        if self.out.rng.percent(50) {
            self.syntax.set(self.out, target, value);
        } else {
            self.syntax.add(self.out, target, value);
        }
    }

    fn branch_at_random(&mut self, label: Label) {
        let test = self.out.test();
        self.syntax.branch(self.out, test, label);
    }

    fn branch_on(&mut self, variable: Variable, relation: Relation, number: u32, label: Label) {
        self.syntax.branch(self.out, Test(variable, relation, Value::Number(number)), label);
    }

    fn leave(&mut self) {
        let exit = self.out.rng.pick(&self.exits);
        if self.depth > 1 && self.out.rng.percent(20) {
            self.syntax.goto(self.out, exit);
        } else {
            self.branch_at_random(exit);
        }
    }

    fn conditional(&mut self) {
        let otherwise = self.out.label();
        for _ in 0..self.out.rng.pick(&[1, 1, 1, 2]) {
            self.branch_at_random(otherwise);
        }
        self.arms(otherwise);
    }

    /// A block, and perhaps another one for the jumps to `otherwise`.
    fn arms(&mut self, otherwise: Label) {
        self.block();
        if self.out.rng.percent(45) {
            let end = self.out.label();
            self.syntax.goto(self.out, end);
            self.define(otherwise);
            self.block();
            self.define(end);
        } else {
            self.define(otherwise);
        }
    }

    /// Whether a variable lies in one of a few ranges, or outside them.
    fn range_test(&mut self) {
        let (subject, otherwise) = (self.out.source(), self.out.label());
        let inside = self.out.label();
        let ranges = self.out.rng.pick(&[1, 1, 2]);
        for remaining in (0..ranges).rev() {
            let low = self.out.constant();
            let high = self
                .out
                .settings
                .word
                .wrap(low.wrapping_add(self.out.rng.pick(&[0, 1, 2, 9, 25, 127, 255])));
            self.out.constants.push(high);
            let next = if remaining == 0 { otherwise } else { self.out.label() };
            let mut bounds = [
                (self.out.rng.pick(&[Relation::Less, Relation::LessOrEqual]), low),
                (self.out.rng.pick(&[Relation::Greater, Relation::GreaterOrEqual]), high),
            ];
            self.out.rng.shuffle(&mut bounds);
            for (relation, bound) in bounds {
                self.branch_on(subject, relation, bound, next);
            }
            if remaining > 0 {
                self.syntax.goto(self.out, inside);
                self.define(next);
            }
        }
        self.define(inside);
        self.arms(otherwise);
    }

    /// One variable against several constants, with arms that may be shared or fall through.
    fn comparison_chain(&mut self) {
        let (subject, end) = (self.out.source(), self.out.label());
        let arms: Vec<Label> = (0..self.out.rng.within(2..=3)).map(|_| self.out.label()).collect();
        for arm in arms.iter().cycle().take(arms.len() + self.out.rng.index(3)) {
            let relation = self.out.rng.weighted(&[
                (5, Relation::Equal),
                (1, Relation::Less),
                (1, Relation::Greater),
            ]);
            let constant = self.out.constant();
            self.branch_on(subject, relation, constant, *arm);
        }
        self.syntax.goto(self.out, end);
        self.cases(&arms, end);
    }

    fn cases(&mut self, arms: &[Label], end: Label) {
        for &arm in arms {
            self.define(arm);
            self.block();
            if self.out.rng.percent(75) {
                self.syntax.goto(self.out, end);
            }
        }
        self.define(end);
    }
}
