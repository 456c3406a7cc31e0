//! Generated brainfuck, rich in what optimisers get wrong: wrapping and even steps, nested and
//! unbalanced loops, near misses of known idioms, and the edges of the tape.

mod idioms;
mod records;
mod unbalanced;

use crate::brainfuck::dialect::{Dialect, Eof, TapeShape, Width};

use super::Rng;
pub use records::fused_operation;

/// Most work happens on this many cells, so that the pieces of a program meet.
const CELLS: i32 = 7;
const MAX_DEPTH: usize = 3;

/// Each piece is kept only if `is_wanted` holds of the program up to its end.
pub fn program(rng: &mut Rng, dialect: Dialect, is_wanted: impl Fn(&str) -> bool) -> String {
    let pieces = rng.weighted(&[(3, 2), (4, 5), (3, 10), (1, 25)]);
    // Only a program that starts on the first cell can fall off the tape.
    let margin = if dialect.tape == TapeShape::Right && rng.percent(80) { 16 } else { 0 };
    let mut out = Builder { rng, dialect, code: ">".repeat(margin), at: 0, counters: Vec::new() };
    out.prologue();
    for _ in 0..pieces {
        let (length, at) = (out.code.len(), out.at);
        out.piece();
        if !is_wanted(&out.code) {
            out.code.truncate(length);
            out.at = at;
        }
    }
    if out.rng.percent(12) {
        out.maybe_endless_loop();
    }
    out.epilogue();
    out.code
}

/// A program under construction.
struct Builder<'a> {
    rng: &'a mut Rng,
    dialect: Dialect,
    code: String,
    /// The cell under the pointer. An unbalanced loop carries the numbering along with it.
    at: i32,
    /// The cells that the enclosing loops count on.
    counters: Vec<i32>,
}

type Piece<'a> = fn(&mut Builder<'a>);

impl<'a> Builder<'a> {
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
            let cell = self.rng.below(CELLS as u32) as i32 - i32::from(self.rng.percent(3));
            if !self.counters.contains(&cell) || self.rng.percent(2) {
                self.go(cell);
                return cell;
            }
        }
    }

    /// Whether to let a value wrap. Counting down a wide cell from its top outlasts any test.
    fn may_wrap(&mut self) -> bool {
        self.rng.percent(if self.dialect.cell == Width::W8 { 45 } else { 12 })
    }

    fn amount(&mut self) -> i32 {
        let size = self.rng.weighted(&[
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

    fn prologue(&mut self) {
        for cell in 0..self.rng.within(1..=4) as i32 {
            self.go(cell);
            if self.rng.percent(75) {
                self.put(",");
            } else {
                self.arithmetic();
            }
        }
    }

    fn epilogue(&mut self) {
        let shown = self.rng.pick(&[30, 100, 100]);
        for cell in 0..CELLS + 4 {
            if self.rng.percent(shown) {
                self.go(cell);
                self.put(".");
            }
        }
    }

    fn piece(&mut self) {
        let nests = u32::from(self.counters.len() < MAX_DEPTH);
        // What loses track of the pointer inside a counted loop also loses the counter.
        let unbalanced = if self.counters.is_empty() { 4 } else { u32::from(self.rng.percent(25)) };
        let pieces: [(u32, Piece<'a>); 20] = [
            (30, Self::arithmetic),
            (10, |out| out.put(".")),
            (8, |out| out.put(",")),
            (10, Self::clear),
            (28, Self::linear_loop),
            (16 * nests, Self::counted_loop),
            (10 * nests, Self::conditional),
            (2 * nests, Self::input_loop),
            (5 * nests, Self::ladder),
            (8 * nests, Self::branching_loop),
            (14, Self::named_idiom),
            (3 * unbalanced, Self::sliding_idiom),
            (4 * unbalanced, Self::idiom_on_input),
            (2 * unbalanced, Self::small_loop),
            (3 * unbalanced, Self::scan),
            (2 * unbalanced, Self::sliding_loop),
            (3 * unbalanced, Self::walk),
            (4 * unbalanced, Self::fused_operation),
            (unbalanced, Self::noise),
            (1, Self::far_visit),
        ];
        self.go_anywhere();
        self.rng.weighted(&pieces)(self);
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
        self.rng.weighted(&[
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
    fn maybe_endless_loop(&mut self) {
        let counter = self.go_anywhere();
        let start = self.rng.pick(&[",[", "[", "+["]);
        self.put(start);
        let step = self.rng.pick(&[-2, -2, 2, -4, -6, 0]);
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
        let early = self.rng.weighted(&[(5, step), (5, 0), (1, 1)]);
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
        self.looping(|out| {
            for _ in 0..out.rng.within(1..=3) {
                out.go_anywhere();
                if out.rng.percent(8) {
                    out.put("[-]");
                }
                out.arithmetic();
            }
        });
    }

    fn pieces(&mut self) {
        for _ in 0..self.rng.within(1..=3) {
            self.piece();
        }
    }

    fn counted_loop(&mut self) {
        // Few rounds, or nested loops multiply beyond the step limit.
        if !self.counters.is_empty() || self.rng.percent(40) {
            self.put("[-]");
            let rounds = self.rng.below(6) as i32;
            self.add(rounds);
        }
        self.looping(Self::pieces);
    }

    fn conditional(&mut self) {
        let ending = self.rng.weighted(&[(8, "[-]]"), (1, "[-]+-]"), (1, "[-]][.]")]);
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
        let (cell, rungs, step) = (self.at, self.rng.within(2..=9), self.step().signum());
        self.counters.push(cell);
        let tally = self.go_anywhere();
        self.go(cell);
        let tallies = self.rng.percent(60);
        for _ in 0..rungs {
            self.put("[");
            let step = self.rng.weighted(&[(20, step), (1, 2 * step), (1, -step)]);
            self.add(step);
            if tallies {
                self.go(tally);
                self.arithmetic();
                self.go(cell);
            }
        }
        let top = self.rng.pick(&["[-]", "[-]", ".[-]", ""]);
        self.put(top);
        let has_arms = self.rng.percent(50);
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
        self.looping(|out| {
            for _ in 0..out.rng.pick(&[1, 1, 2]) {
                // The test keeps its cell, and needs two clear ones to the right of it.
                let tested = CELLS + 3 * out.rng.below(2) as i32;
                out.go(tested);
                let step = out.rng.weighted(&[(6, -1), (4, 1), (1, 2), (1, -3)]);
                out.add(step);
                out.put(">+<[");
                out.some_arithmetic(tested);
                out.put(">-]>[-<");
                out.some_arithmetic(tested);
                match out.rng.below(4) {
                    0 => {}
                    1 => out.add(-7 * step),
                    _ => out.arithmetic(),
                }
                out.put(">>]<<");
            }
        });
    }

    /// Perhaps changes another cell, and comes back to `home`.
    fn some_arithmetic(&mut self, home: i32) {
        if self.rng.percent(60) {
            self.go_anywhere();
            self.arithmetic();
            self.go(home);
        }
    }

    /// An idiom with its letters laid out on cells at random.
    fn named_idiom(&mut self) {
        let mut cells: Vec<i32> =
            (0..CELLS + 1).filter(|cell| !self.counters.contains(cell)).collect();
        self.rng.shuffle(&mut cells);
        for symbol in idioms::named(self.rng, self.dialect.cell).chars() {
            match symbol {
                'a'..='e' => self.go(cells[symbol as usize - 'a' as usize]),
                _ => self.code.push(symbol),
            }
        }
    }
}
