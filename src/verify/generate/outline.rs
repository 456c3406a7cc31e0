//! The shape of a generated source program, the same for every language: it reads early, runs
//! through nested and tangled control flow that nearly always ends, and prints its state.

mod jumps;
mod loops;
mod memory;

use tapesmith_passes::brainfuck::dialect::Width;
use tapesmith_passes::micro::Relation;

use super::script::{Features, Label, Phrasebook, Script, Test, Value, Variable};

const DEEPEST_NESTING: u32 = 4;

pub struct Outline<'a, 'd> {
    book: &'a dyn Phrasebook,
    script: &'a mut Script<'d>,
    /// How many more statements there is room for.
    room: u32,
    depth: u32,
    /// Where the enclosing loops break and continue to.
    exits: Vec<Label>,
    /// The entries of the routines that may be called from here.
    routines: Vec<Label>,
}

type Statement<'a, 'd> = fn(&mut Outline<'a, 'd>);

impl<'a, 'd> Outline<'a, 'd> {
    pub fn new(book: &'a dyn Phrasebook, script: &'a mut Script<'d>, statements: u32) -> Self {
        Self { book, script, room: statements, depth: 0, exits: Vec::new(), routines: Vec::new() }
    }

    pub fn structured(mut self) {
        self.opening();
        if self.script.features.computed_jumps && self.script.dice.percent(60) {
            self.routines =
                (0..self.script.dice.within(1..=3)).map(|_| self.script.label()).collect();
        }
        let end = self.script.label();
        if self.script.dice.percent(25) {
            self.exits.push(end);
        }
        let scattered = self.scatter();
        while self.room > 0 {
            self.statement();
        }
        self.exits.clear();
        self.place(end);
        self.gather(&scattered);
        self.closing();
        self.define_routines();
    }

    /// A few operations on operands of mixed sizes, with nothing else to hide their results.
    pub fn drill(mut self) {
        self.script.features = Features::DRILL;
        self.book.prologue(self.script);
        for variable in Variable::all().take(2) {
            self.fetch(variable);
            self.fetch_high_bytes(variable);
        }
        for _ in 0..self.script.dice.within(1..=2) {
            // The rest count as reserved, so that every result lands where it is printed.
            self.script.reserved = Variable::all().skip(2).collect();
            let result = self.book.arithmetic(self.script);
            self.book.write(self.script, result);
            if self.script.setting.word > Width::W8 && self.script.dice.percent(60) {
                self.book.reveal(self.script, result);
            }
        }
    }

    fn opening(&mut self) {
        self.book.prologue(self.script);
        if self.script.dice.percent(15) {
            // A stretch that a compiler can run by itself.
            let input = std::mem::take(&mut self.script.features.input);
            self.block();
            self.script.features.input = input;
        }
        for variable in Variable::all().take(self.script.dice.within(1..=3) as usize) {
            self.fetch(variable);
            if self.script.features.wide_constants && self.script.dice.percent(45) {
                self.fetch_high_bytes(variable);
            } else if self.script.features.wide_constants && self.script.dice.percent(30) {
                let offset = self.script.value();
                self.book.add(self.script, variable, offset);
            }
        }
    }

    /// Makes a value from the input that fills more of the word.
    fn fetch_high_bytes(&mut self, variable: Variable) {
        let next = Variable(variable.0 + 1);
        let bytes = self.script.setting.word.bits() / 8;
        for _ in 1..self.script.dice.pick(&[bytes, bytes, bytes.min(3), bytes.min(2), 1]) {
            self.book.widen(self.script, variable);
            self.fetch(next);
            self.book.add(self.script, variable, Value::Of(next));
        }
    }

    /// Prints some of the state: what is left out is dead, which is worth testing too.
    fn closing(&mut self) {
        let shown = self.script.dice.pick(&[50, 90, 100]);
        let whole = if self.script.setting.word == Width::W8 {
            0
        } else {
            self.script.dice.pick(&[0, 40, 80])
        };
        for variable in Variable::all().take(self.script.dice.pick(&[2, 3, 3, 6])) {
            if self.script.dice.percent(shown) {
                self.book.write(self.script, variable);
                if self.script.dice.percent(whole) {
                    self.book.reveal(self.script, variable);
                }
            }
        }
        if self.script.features.pointers && self.script.dice.percent(60) {
            self.array_walk(|outline, pointer, item| {
                outline.book.load(outline.script, item, pointer);
                outline.book.write(outline.script, item);
            });
        }
    }

    fn block(&mut self) {
        self.depth += 1;
        for _ in 0..self.script.dice.within(1..=3) {
            self.statement();
        }
        self.depth -= 1;
    }

    fn statement(&mut self) {
        self.room = self.room.saturating_sub(1);
        let features = self.script.features;
        let nests = self.room > 0 && self.depth < DEEPEST_NESTING;
        let stack = features.stack && self.book.stack().is_some();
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
            (when(nests && features.tangles, 7), Self::tangle),
            (when(nests && features.computed_jumps, 4), Self::switch),
            (when(nests && features.computed_jumps, 3), Self::jump_table),
            (when(nests && stack, 7), Self::saved_on_stack),
            (when(nests && stack, 4), Self::stack_loops),
        ];
        self.script.dice.weighted(&choices)(self);
    }

    fn place(&mut self, label: Label) {
        self.script.lines.push(self.book.declare(label));
    }

    /// Gives a variable a value from the input, if this program has any.
    fn fetch(&mut self, target: Variable) {
        if self.script.features.input {
            self.book.read(self.script, target);
        } else {
            let value = Value::Number(self.script.constant());
            self.book.set(self.script, target, value);
        }
    }

    fn operation(&mut self) {
        let result = self.book.operation(self.script);
        if self.script.features.talkative && self.script.dice.percent(75) {
            self.book.write(self.script, result);
            if self.script.setting.word > Width::W8 && self.script.dice.percent(25) {
                self.book.reveal(self.script, result);
            }
        }
    }

    fn input(&mut self) {
        let target = self.script.target();
        self.fetch(target);
    }

    fn output(&mut self) {
        let source = self.script.source();
        self.book.write(self.script, source);
    }

    fn assignment(&mut self) {
        let (target, value) = (self.script.target(), self.script.value());
        if self.script.dice.percent(50) {
            self.book.set(self.script, target, value);
        } else {
            self.book.add(self.script, target, value);
        }
    }

    fn branch_at_random(&mut self, label: Label) {
        let test = self.script.test();
        self.book.branch(self.script, test, label);
    }

    fn branch_on(&mut self, variable: Variable, relation: Relation, number: u32, label: Label) {
        self.book.branch(self.script, Test(variable, relation, Value::Number(number)), label);
    }

    fn leave(&mut self) {
        let exit = self.script.dice.pick(&self.exits);
        if self.depth > 1 && self.script.dice.percent(20) {
            self.book.goto(self.script, exit);
        } else {
            self.branch_at_random(exit);
        }
    }

    fn conditional(&mut self) {
        let otherwise = self.script.label();
        for _ in 0..self.script.dice.pick(&[1, 1, 1, 2]) {
            self.branch_at_random(otherwise);
        }
        self.arms(otherwise);
    }

    /// A block, and perhaps another one for the jumps to `otherwise`.
    fn arms(&mut self, otherwise: Label) {
        self.block();
        if self.script.dice.percent(45) {
            let end = self.script.label();
            self.book.goto(self.script, end);
            self.place(otherwise);
            self.block();
            self.place(end);
        } else {
            self.place(otherwise);
        }
    }

    /// Whether a variable lies in one of a few ranges, or outside them.
    fn range_test(&mut self) {
        let (subject, otherwise) = (self.script.source(), self.script.label());
        let inside = self.script.label();
        let ranges = self.script.dice.pick(&[1, 1, 2]);
        for remaining in (0..ranges).rev() {
            let low = self.script.constant();
            let high = self
                .script
                .setting
                .word
                .wrap(low.wrapping_add(self.script.dice.pick(&[0, 1, 2, 9, 25, 127, 255])));
            self.script.constants.push(high);
            let next = if remaining == 0 { otherwise } else { self.script.label() };
            let mut bounds = [
                (self.script.dice.pick(&[Relation::Less, Relation::LessOrEqual]), low),
                (self.script.dice.pick(&[Relation::Greater, Relation::GreaterOrEqual]), high),
            ];
            self.script.dice.shuffle(&mut bounds);
            for (relation, bound) in bounds {
                self.branch_on(subject, relation, bound, next);
            }
            if remaining > 0 {
                self.book.goto(self.script, inside);
                self.place(next);
            }
        }
        self.place(inside);
        self.arms(otherwise);
    }

    /// One variable against several constants, with arms that may be shared or fall through.
    fn comparison_chain(&mut self) {
        let (subject, end) = (self.script.source(), self.script.label());
        let arms: Vec<Label> =
            (0..self.script.dice.within(2..=3)).map(|_| self.script.label()).collect();
        for arm in arms.iter().cycle().take(arms.len() + self.script.dice.index(3)) {
            let relation = self.script.dice.weighted(&[
                (5, Relation::Equal),
                (1, Relation::Less),
                (1, Relation::Greater),
            ]);
            let constant = self.script.constant();
            self.branch_on(subject, relation, constant, *arm);
        }
        self.book.goto(self.script, end);
        self.cases(&arms, end);
    }

    fn cases(&mut self, arms: &[Label], end: Label) {
        for &arm in arms {
            self.place(arm);
            self.block();
            if self.script.dice.percent(75) {
                self.book.goto(self.script, end);
            }
        }
        self.place(end);
    }
}
