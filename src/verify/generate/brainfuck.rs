//! Generated brainfuck, rich in what optimisers get wrong: wrapping and even steps, nested and
//! unbalanced loops, near misses of known idioms, and the edges of the tape.

use tapesmith_passes::dialect::{Dialect, Eof, TapeShape, Width};

use super::{Dice, idioms};

/// Most work happens on this many cells, so that the pieces of a program meet.
const CELLS: i32 = 7;
const DEEPEST_NESTING: usize = 3;

pub fn program(dice: &mut Dice, dialect: Dialect) -> String {
    let pieces = dice.weighted(&[(3, 2), (4, 5), (3, 10), (1, 25)]);
    // Only a program that starts on the first cell can fall off the tape.
    let margin = if dialect.tape == TapeShape::Right && dice.percent(80) { 16 } else { 0 };
    let mut pen = Pen { dice, dialect, code: ">".repeat(margin), at: 0, counters: Vec::new() };
    pen.opening();
    for _ in 0..pieces {
        pen.piece();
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
        self.dice.percent(if self.dialect.cell == Width::W8 { 45 } else { 3 })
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
        for cell in 0..CELLS + 2 {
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
        let pieces: [(u32, Piece<'a>); 14] = [
            (30, Self::arithmetic),
            (10, |pen| pen.put(".")),
            (8, |pen| pen.put(",")),
            (10, Self::clear),
            (28, Self::linear_loop),
            (16 * nests, Self::counted_loop),
            (10 * nests, Self::conditional),
            (2 * nests, Self::input_loop),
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

    fn sliding_idiom(&mut self) {
        let idiom = idioms::sliding(self.dice);
        self.put(&idiom);
    }

    fn stride(&mut self) -> i32 {
        self.dice.weighted(&[
            (8, 1),
            (5, 2),
            (4, 3),
            (3, 4),
            (1, 5),
            (1, 8),
            (2, 9),
            (1, 16),
            (1, 45),
        ])
    }

    /// Lays a trail of cells, often longer than a vector register, and runs along it and back.
    fn scan(&mut self) {
        let leftwards =
            self.dice.percent(if self.dialect.tape == TapeShape::Right { 5 } else { 40 });
        let stride = self.stride() * if leftwards { -1 } else { 1 };
        let (forth, back) = if leftwards { ("<", ">") } else { (">", "<") };
        let [forth, back] =
            [forth, back].map(|command| command.repeat(stride.unsigned_abs() as usize));
        if self.dice.percent(80) {
            self.put(&format!("[-]{forth}"));
            if self.dice.percent(50) {
                self.put(",");
            } else {
                let length = self.dice.pick(&[1, 2, 3, 7, 8, 15, 16, 17, 31, 32, 33, 64, 70]);
                self.add(length);
            }
            self.put(&format!("[-[-{forth}+{back}]+{forth}]{back}[{back}]{forth}"));
        }
        match self.dice.below(6) {
            0 => self.put(&format!("[+{forth}]{back}[{back}]")),
            1 => self.put(&format!("[-{forth}]{back}[{back}]")),
            // Out to the end, and back to a marker that is not zero.
            2 => self.put(&format!("{back}[-]-{forth}[{forth}]+[-{back}+]")),
            3 => self.put(&format!("[{forth}]")),
            _ => self.put(&format!("[{forth}]+.[{back}]")),
        }
    }

    /// A loop whose body ends on another cell than it began on.
    fn sliding_loop(&mut self) {
        let (start, drift) = (self.at, self.stride().min(4) * self.dice.pick(&[1, 1, -1]));
        self.put("[");
        for _ in 0..self.dice.within(1..=2) {
            // Work behind the pointer cannot feed the loop for ever.
            let behind = if self.dice.percent(90) { -drift.signum() } else { drift.signum() };
            let cell = start + behind * self.dice.below(3) as i32;
            self.go(cell);
            match self.dice.below(4) {
                0 => self.put("."),
                1 => self.put(if behind < 0 { "[-<+>]" } else { "[->+<]" }),
                _ => self.arithmetic(),
            }
        }
        self.go(start + drift);
        self.put("]");
        self.at = start;
    }

    /// Touches a cell beyond where an engine's first piece of tape may end.
    fn far_visit(&mut self) {
        let leftwards = self.dialect.tape != TapeShape::Right && self.dice.percent(50);
        let distance =
            self.dice.pick(&[40, 127, 128, 256, 300, 4100]) * if leftwards { -1 } else { 1 };
        let visit = self.dice.pick(&["+.", ".", "[-]", ""]);
        self.shift(distance);
        self.put(visit);
        self.shift(-distance);
    }

    fn noise(&mut self) {
        let mut open = 0;
        for _ in 0..self.dice.within(2..=14) {
            match self.dice.pick(b"++--<<>>>[]].,") {
                b']' if open == 0 => {}
                command => {
                    open += i32::from(command == b'[') - i32::from(command == b']');
                    self.code.push(command.into());
                }
            }
        }
        self.repeat(open, [']', ']']);
    }
}
