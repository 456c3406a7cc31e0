//! Random programs that mostly loop, read and finish, with a dialect and an input.

use std::fmt;
use std::num::NonZeroU32;

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};
use tapesmith_passes::brainfuck::Code;
use tapesmith_passes::brainfuck::dialect::{Dialect, Eof, TapeShape, Width};
use tapesmith_vm::DEFAULT_MAX_TAPE;

#[derive(Clone)]
pub struct Case {
    pub text: String,
    pub input: Vec<u8>,
    pub dialect: Dialect,
    pub max_tape: u64,
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} on {:?} with {:?} and {} bytes",
            self.text, self.input, self.dialect, self.max_tape
        )
    }
}

/// Each with the cells that it reads its operands from. They are also mutated and run on dirty
/// cells, where they must not be taken for what they look like.
const IDIOMS: &[(&str, &str)] = &[
    (",>,<", "[->-[>+>>]>[+[-<+>]>+>>]<<<<<]"),
    (",>,>+<<", "[->-[>+>>]>[[-<+>]+>+>>]<<<<<]"),
    (",>>,<<", "[->+>-[>+>>]>[+[-<+>]>+>>]<<<<<<]"),
    (",>,<", "[->>+<-[>>>]>[[<+>-]>+>>]<<<<<]"),
    (",>,<", "[->>+<+[>-]>[->>+<]<<<]"),
    (",>,<", "[->>+<++[>-]>[->>+<]<<<]"),
    (",>,<", "[--->>+<------[>-]>[->>+<]<<<]"),
    (",>,>,>,>,>,>,>,", "[-]<[-]<[-]<[-]<[-]<[-]<[-]<[-]"),
    (",>,<", "[->>+<[->-]>[->>+<]<<<]"),
    (",>,<", "[->[->+>+<<]>[-<+>]+>[[-]<-<->>]<[->>+<<]<<]"),
    (",>,<", "[->>+>[->+>+<<]>[-<+>]>[[-]<<<->>>]<<<[-<[->+>+<<]>[-<+>]]>-<<<]"),
    (",>,<", "[->[->+>+<<]>>[-<<+>>]<<<]"),
    (",", "[[->+>++<<]>[-<+>]<-]"),
    (",", "[->[-]<[->+>+<<]>>[-<<+>>]<<]"),
    (",", "[->+<[->+<[->+<[->--->+<<[->+<]]]]]"),
    (",", "[+>+<[+>->+<<[+>+<[+>->+<<[[-]>+<]]]]]"),
    (",>+<", "[-[-[-[-[-[-[[-]>-<]>[-.]<]>[-+.-]<]>[->+<]<]>[->++<]<]>[-.]<]>[-..]<]>[->-<]"),
    (",>+<", "[>-]>[<+++>->]<<"),
    (",>,>,>,>,<", "[>[<+++>-]<<]"),
    (",>,>,>,>,<", "[>[<+++>->>[-]<<]<<]"),
    (",", "[-[->>+<<]+>>]<<[-<<]"),
    (",>>>>+>>+>>+<<<<<<<<", "[->>>>[>>]<+<[<<]<<]"),
    (",>>+>,>+<<<<", "[->>[>]>+<<[<]<]"),
    ("->,>>,>>>-<<<<<", "[>+[->+]->++<<+[-<+]->-]"),
    ("->>,>,>>+", "+[-<+]-"),
];

struct Writer(Rng, String);

impl Writer {
    fn repeat(&mut self, count: i32, up: char, down: char) {
        self.1.extend(std::iter::repeat_n(
            if count > 0 { up } else { down },
            count.unsigned_abs() as usize,
        ));
    }

    fn go(&mut self, distance: i32) {
        self.repeat(distance, '>', '<');
    }

    fn add(&mut self) {
        let amount = self.0.choice([1, 1, 1, -1, -1, 2, 3, -3, 5, 8]).unwrap();
        self.repeat(amount, '+', '-');
    }

    /// Does something near the pointer, usually coming back.
    fn block(&mut self, depth: u32, spare_counter: bool) {
        for _ in 0..self.0.u32(1..=4) {
            let distance = self.0.i32(-2..=4);
            let distance = if distance == 0 && spare_counter { 1 } else { distance };
            self.go(distance);
            self.statement(depth);
            if self.0.u32(..16) > 0 {
                self.go(-distance);
            }
        }
    }

    fn statement(&mut self, depth: u32) {
        match self.0.u32(..if depth == 0 { 9 } else { 19 }) {
            0..=3 => self.add(),
            4 => self.1.push_str(["[-]", "[+]", "[---]", "[-]+"][self.0.usize(..4)]),
            5 => self.1.push([',', ',', '.'][self.0.usize(..3)]),
            6 => self.1.push_str(["[->+<]", "[-<+>]", "[->+>+<<]>>[-<<+>>]<<"][self.0.usize(..3)]),
            7 | 8 => {
                self.1.push_str(["[-", "[-", "[---", "[+"][self.0.usize(..4)]);
                let distance = self.0.i32(-3..=3);
                self.go(distance);
                self.add();
                self.go(-distance);
                self.1.push(']');
            }
            9..=14 => {
                let (open, close) = [
                    ("[-", "]"),
                    ("[", "-]"),
                    ("[", "[-]]"),
                    ("[[-]", "]"),
                    ("[", ",]"),
                    ("++[", "--]"),
                ][self.0.usize(..6)];
                self.1.push_str(open);
                self.block(depth - 1, true);
                self.1.push_str(close);
            }
            15 | 16 => self.scan(),
            _ => self.idiom(),
        }
    }

    fn scan(&mut self) {
        let stride = self.0.choice([1, 1, 2, 3, 4, 9, -1, -2, -3]).unwrap();
        if self.0.bool() {
            // Lays a trail to scan back along.
            self.1.push_str(",[-[-");
            self.go(stride);
            self.1.push('+');
            self.go(-stride);
            self.1.push_str("]+");
            self.go(stride);
            self.1.push_str("]+");
        }
        let (open, close) =
            [("[", "]"), ("[", "]"), ("[-", "]"), ("[+", "]"), ("[-", "+]"), ("[>+<", "]")]
                [self.0.usize(..6)];
        self.1.push_str(open);
        self.go(-stride);
        self.1.push_str(close);
    }

    fn idiom(&mut self) {
        let (operands, idiom) = IDIOMS[self.0.usize(..IDIOMS.len())];
        let distance = self.0.choice([0, 2, 7]).unwrap();
        self.go(distance);
        let mut code = format!("{operands}{idiom}");
        if self.0.u32(..3) == 0 {
            code.insert_str(
                self.0.usize(..code.len()),
                ["+", "-", ">+<", "<->", ">>+<<", "[-]"][self.0.usize(..6)],
            );
        }
        self.1.push_str(&code);
        self.go(-distance);
    }
}

impl Arbitrary for Case {
    fn arbitrary(source: &mut Gen) -> Self {
        // Integers from `Gen` favour a few edge values, which would repeat cases.
        let seed = (0..48).fold(0, |seed, _| seed << 1 | u64::from(bool::arbitrary(source)));
        let mut writer = Writer(Rng::with_seed(seed), String::new());
        let start = writer.0.choice([0, 1, 3, 8]).unwrap();
        writer.go(start);
        // Cells that are zero, or not, without the optimiser knowing it.
        writer.1.push_str(["", ",", ",>,>,<<", "+[>]"][writer.0.usize(..4)]);
        for _ in 0..writer.0.u32(1..=3) {
            let depth = writer.0.u32(1..=3);
            writer.block(depth, false);
        }
        let Writer(mut random, text) = writer;
        let largest = random.choice([3, 12, 12, 60, 255]).unwrap();
        let input = (0..random.usize(..24)).map(|_| random.u8(..=largest)).collect();
        let circle = TapeShape::Wrap(NonZeroU32::new(1 + random.u32(..120)).unwrap());
        let dialect = Dialect {
            cell: random.choice([Width::W8, Width::W8, Width::W16, Width::W32]).unwrap(),
            eof: random.choice([Eof::Zero, Eof::Zero, Eof::Unchanged, Eof::MinusOne]).unwrap(),
            tape: random
                .choice([
                    TapeShape::Both,
                    TapeShape::Both,
                    TapeShape::Right,
                    TapeShape::Right,
                    circle,
                ])
                .unwrap(),
        };
        let max_tape = if random.u32(..6) == 0 { random.u64(..200) } else { DEFAULT_MAX_TAPE };
        Self { text, input, dialect, max_tape }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let (case, length) = (self.clone(), self.text.len());
        let cuts = [40, 20, 10, 6, 4, 3, 2, 1]
            .into_iter()
            .flat_map(move |size| (size..=length).map(move |end| end - size..end));
        let shorter = cuts.filter_map(move |cut| {
            let mut shorter = case.clone();
            shorter.text.replace_range(cut, "");
            Code::parse(shorter.text.as_bytes()).is_ok().then_some(shorter)
        });
        let case = self.clone();
        Box::new(
            shorter.chain(self.input.shrink().map(move |input| Self { input, ..case.clone() })),
        )
    }
}
