//! Generated brainfuck, rich in what optimisers get wrong: wrapping and even steps, nested and
//! unbalanced loops, near misses of known idioms, and the edges of the tape.

mod idioms;
mod roaming;

use tapesmith_passes::brainfuck::dialect::{Dialect, Eof, TapeShape, Width};

use super::Dice;

/// Most work happens on this many cells, so that the pieces of a program meet.
const CELLS: i32 = 7;
const DEEPEST_NESTING: usize = 3;

/// Each piece is kept only if `is_wanted` holds of the program up to its end.
pub fn program(dice: &mut Dice, dialect: Dialect, is_wanted: impl Fn(&str) -> bool) -> String {
    let pieces = dice.weighted(&[(3, 2), (4, 5), (3, 10), (1, 25)]);
    // Only a program that starts on the first cell can fall off the tape.
    let margin = if dialect.tape == TapeShape::Right && dice.percent(80) { 16 } else { 0 };
    let mut pen = Pen { dice, dialect, code: ">".repeat(margin), at: 0, counters: Vec::new() };
    pen.opening();
    for _ in 0..pieces {
        let (length, at) = (pen.code.len(), pen.at);
        pen.piece();
        if !is_wanted(&pen.code) {
            pen.code.truncate(length);
            pen.at = at;
        }
    }
    if pen.dice.percent(12) {
        pen.doubtful_loop();
    }
    pen.closing();
    pen.code
}

struct Pen<'a> {
    dice: &'a mut Dice,
    dialect: Dialect,
    code: String,
    /// The cell under the pointer. An unbalanced loop carries the numbering along with it.
    at: i32,
    /// The cells that the enclosing loops count on.
    counters: Vec<i32>,
}

type Piece<'a> = fn(&mut Pen<'a>);

impl<'a> Pen<'a> {
    fn put(&mut self, code: &str) {
        self.code.push_str(code);
    }

    fn repeat(&mut self, amount: i32, [up, down]: [char; 2]) {
        let command = if amount < 0 { down } else { up };
        self.code.extend(std::iter::repeat_n(command, amount.unsigned_abs() as usize));
    }

    fn shift(&mut self, distance: i32) {
        self.repeat(distance, ['>', '<']);
    }

    fn add(&mut self, amount: i32) {
        self.repeat(amount, ['+', '-']);
    }

    fn go(&mut self, cell: i32) {
        self.shift(cell - self.at);
        self.at = cell;
    }

    /// Moves to a cell that, nearly always, no enclosing loop counts on.
    fn go_anywhere(&mut self) -> i32 {
        loop {
            let cell = self.dice.below(CELLS as u32) as i32 - i32::from(self.dice.percent(3));
            if !self.counters.contains(&cell) || self.dice.percent(2) {
                self.go(cell);
                return cell;
            }
        }
    }

    /// Whether to let a value wrap. Counting down a wide cell from its top outlasts any test.
    fn may_wrap(&mut self) -> bool {
        self.dice.percent(if self.dialect.cell == Width::W8 { 45 } else { 12 })
    }

    fn amount(&mut self) -> i32 {
        let size = self.dice.weighted(&[
            (40, 1),
            (15, 2),
            (10, 3),
            (8, 4),
            (4, 7),
            (4, 16),
            (1, 128),
            (1, 255),
            (1, 256),
        ]);
        if self.may_wrap() { -size } else { size }
    }

    fn opening(&mut self) {
        for cell in 0..self.dice.within(1..=4) as i32 {
            self.go(cell);
            if self.dice.percent(75) {
                self.put(",");
            } else {
                self.arithmetic();
            }
        }
    }

    fn closing(&mut self) {
        let shown = self.dice.pick(&[30, 100, 100]);
        for cell in 0..CELLS + 4 {
            if self.dice.percent(shown) {
                self.go(cell);
                self.put(".");
            }
        }
    }

    fn piece(&mut self) {
        let nests = u32::from(self.counters.len() < DEEPEST_NESTING);
        // What loses track of the pointer inside a counted loop also loses the counter.
        let roams = if self.counters.is_empty() { 4 } else { u32::from(self.dice.percent(25)) };
        let pieces: [(u32, Piece<'a>); 16] = [
            (30, Self::arithmetic),
            (10, |pen| pen.put(".")),
            (8, |pen| pen.put(",")),
            (10, Self::clear),
            (28, Self::linear_loop),
            (16 * nests, Self::counted_loop),
            (10 * nests, Self::conditional),
            (2 * nests, Self::input_loop),
            (5 * nests, Self::ladder),
            (8 * nests, Self::branching_loop),
            (14, Self::named_idiom),
            (3 * roams, Self::sliding_idiom),
            (3 * roams, Self::scan),
            (2 * roams, Self::sliding_loop),
            (roams, Self::noise),
            (1, Self::far_visit),
        ];
        self.go_anywhere();
        self.dice.weighted(&pieces)(self);
    }

    fn arithmetic(&mut self) {
        let amount = self.amount();
        self.add(amount);
    }

    /// What a loop adds to its own cell. An even step ends only from some values.
    fn step(&mut self) -> i32 {
        if !self.may_wrap() {
            return -1;
        }
        self.dice.weighted(&[
            (10, 1),
            (6, -1),
            (5, -3),
            (4, 3),
            (3, -5),
            (2, 7),
            (2, -2),
            (1, 2),
            (1, -4),
        ])
    }

    /// A loop that never ends from some values, which an optimiser must not take for one that does.
    fn doubtful_loop(&mut self) {
        let counter = self.go_anywhere();
        let start = self.dice.pick(&[",[", "[", "+["]);
        self.put(start);
        let step = self.dice.pick(&[-2, -2, 2, -4, -6, 0]);
        self.add(step);
        self.some_arithmetic(counter);
        self.put("]");
    }

    fn clear(&mut self) {
        let step = self.step();
        self.put("[");
        self.add(step);
        self.put("]");
    }

    /// A loop on the current cell around `body`, with its step before it, after it or split.
    fn looping(&mut self, body: impl FnOnce(&mut Self)) {
        let (counter, step) = (self.at, self.step());
        let early = self.dice.weighted(&[(5, step), (5, 0), (1, 1)]);
        self.put("[");
        self.add(early);
        self.counters.push(counter);
        body(self);
        self.counters.pop();
        self.go(counter);
        self.add(step - early);
        self.put("]");
    }

    fn linear_loop(&mut self) {
        self.looping(|pen| {
            for _ in 0..pen.dice.within(1..=3) {
                pen.go_anywhere();
                if pen.dice.percent(8) {
                    pen.put("[-]");
                }
                pen.arithmetic();
            }
        });
    }

    fn pieces(&mut self) {
        for _ in 0..self.dice.within(1..=3) {
            self.piece();
        }
    }

    fn counted_loop(&mut self) {
        // Few rounds, or nested loops multiply beyond the step limit.
        if !self.counters.is_empty() || self.dice.percent(40) {
            self.put("[-]");
            let rounds = self.dice.below(6) as i32;
            self.add(rounds);
        }
        self.looping(Self::pieces);
    }

    fn conditional(&mut self) {
        let ending = self.dice.weighted(&[(8, "[-]]"), (1, "[-]+-]"), (1, "[-]][.]")]);
        self.enclose("[", ending);
    }

    fn input_loop(&mut self) {
        match self.dialect.eof {
            Eof::Zero => self.enclose(",[", ",]"),
            Eof::Unchanged => self.enclose(",[", "[-],]"),
            Eof::MinusOne => self.enclose(",+[", ",+]"),
        }
    }

    fn enclose(&mut self, opening: &str, ending: &str) {
        let cell = self.at;
        self.put(opening);
        self.counters.push(cell);
        self.pieces();
        self.counters.pop();
        self.go(cell);
        self.put(ending);
    }

    /// Conditionals nested on one cell, which count it down: a switch, or a move with a ceiling.
    fn ladder(&mut self) {
        let (cell, rungs, step) = (self.at, self.dice.within(2..=9), self.step().signum());
        self.counters.push(cell);
        let tally = self.go_anywhere();
        self.go(cell);
        let tallies = self.dice.percent(60);
        for _ in 0..rungs {
            self.put("[");
            let step = self.dice.weighted(&[(20, step), (1, 2 * step), (1, -step)]);
            self.add(step);
            if tallies {
                self.go(tally);
                self.arithmetic();
                self.go(cell);
            }
        }
        let top = self.dice.pick(&["[-]", "[-]", ".[-]", ""]);
        self.put(top);
        let has_arms = self.dice.percent(50);
        for _ in 0..rungs {
            self.put("]");
            if has_arms {
                self.go(tally);
                self.put("[.[-]]");
                self.go(cell);
            }
        }
        self.counters.pop();
    }

    /// A loop that steps another cell and does something more whenever that is zero, as
    /// comparisons, carries and divisions do.
    fn branching_loop(&mut self) {
        self.looping(|pen| {
            for _ in 0..pen.dice.pick(&[1, 1, 2]) {
                // The test keeps its cell, and needs two clear ones to the right of it.
                let tested = CELLS + 3 * pen.dice.below(2) as i32;
                pen.go(tested);
                let step = pen.dice.weighted(&[(6, -1), (4, 1), (1, 2), (1, -3)]);
                pen.add(step);
                pen.put(">+<[");
                pen.some_arithmetic(tested);
                pen.put(">-]>[-<");
                pen.some_arithmetic(tested);
                match pen.dice.below(4) {
                    0 => {}
                    1 => pen.add(-7 * step),
                    _ => pen.arithmetic(),
                }
                pen.put(">>]<<");
            }
        });
    }

    /// Perhaps changes another cell, and comes back to `home`.
    fn some_arithmetic(&mut self, home: i32) {
        if self.dice.percent(60) {
            self.go_anywhere();
            self.arithmetic();
            self.go(home);
        }
    }

    /// An idiom with its letters laid out on cells at random.
    fn named_idiom(&mut self) {
        let mut cells: Vec<i32> =
            (0..CELLS + 1).filter(|cell| !self.counters.contains(cell)).collect();
        self.dice.shuffle(&mut cells);
        for symbol in idioms::named(self.dice, self.dialect.cell).chars() {
            match symbol {
                'a'..='e' => self.go(cells[symbol as usize - 'a' as usize]),
                _ => self.code.push(symbol),
            }
        }
    }
}
