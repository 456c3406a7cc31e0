//! Additions to a brainfuck program that find the fixed limits of other people's tools: a reader
//! that trips over comments, a stack of brackets, a buffer for the source, a short tape.
//!
//! Each goes before the program, or between its commands, and leaves the tape as it found it.

use super::{Case, Rng};
use crate::brainfuck::dialect::TapeShape;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stress {
    Comments,
    DeepNesting,
    LongFile,
    LongTape,
}

/// `!` ends the code in some dialects and `#` dumps the tape; the rest upset readers of text.
const COMMENTS: [&[u8]; 14] = [
    b"!",
    b"#",
    b"\n",
    b"\r\n",
    b" ",
    b"\t",
    b"note",
    b"12",
    b"/* */ // ; @ $ % \\",
    b"\"'(){}",
    b"\xc3\xa9",
    b"\xff",
    b"\xab\xad\xae\xdb",
    b"\x1a",
];
/// Just beyond the sizes that people choose.
const DEPTHS: [usize; 9] = [17, 33, 65, 101, 129, 257, 1025, 2100, 5000];
const FILE_LENGTHS: [(u32, usize); 5] =
    [(4, 4200), (4, 33_000), (6, 66_000), (2, 140_000), (1, 1_100_000)];
const TAPE_LENGTHS: [(u32, usize); 11] = [
    (1, 256),
    (1, 512),
    (1, 1000),
    (1, 1024),
    (1, 4096),
    (1, 8192),
    (1, 10_000),
    (1, 16_384),
    (5, 30_000),
    (1, 32_768),
    (2, 65_536),
];
/// Longer padding is jumped over, so that the run stays short.
const MAX_RUN_PADDING: usize = 70_000;

impl Stress {
    pub const ALL: [Self; 4] = [Self::DeepNesting, Self::LongFile, Self::LongTape, Self::Comments];

    /// The percentage of cases that should have it. The long ones are slow to test.
    pub const fn percent(self) -> u32 {
        match self {
            Self::Comments => 20,
            Self::LongTape => 3,
            Self::DeepNesting | Self::LongFile => 2,
        }
    }

    /// Changes a case of brainfuck.
    pub fn apply(self, rng: &mut Rng, case: &mut Case) {
        let prefix = match self {
            Self::Comments => return comment(rng, &mut case.bytes),
            Self::DeepNesting => nest(rng, case.dialect.tape),
            Self::LongFile => padding(rng),
            Self::LongTape => far_visit(rng, case.dialect.tape),
        };
        case.bytes.splice(..0, prefix.into_bytes());
    }
}

fn comment(rng: &mut Rng, code: &mut Vec<u8>) {
    // None comes first, where it could be a `#!` line or a byte order mark.
    for _ in 0..rng.within(1..=8) {
        let at = code.len().min(1 + rng.index(code.len().max(1)));
        if at > 0 {
            code.splice(at..at, rng.pick(&COMMENTS).iter().copied());
        }
    }
    if rng.percent(15) {
        code.splice(..0, *b"[A loop that never runs, as a comment: <-- [sic].]\n");
    }
}

fn nest(rng: &mut Rng, tape: TapeShape) -> String {
    let depth = rng.pick(&DEPTHS);
    let (start, open, close) = match rng.below(3) {
        0 => ("", "[", "]"),
        // On a short circle this one would meet its own counters.
        1 if !matches!(tape, TapeShape::Wrap(_)) => ("+", "[>+", "<-]"),
        _ => ("+", "[", "]"),
    };
    format!("{start}{}.-{}", open.repeat(depth), close.repeat(depth))
}

fn padding(rng: &mut Rng) -> String {
    let length = rng.weighted(&FILE_LENGTHS);
    let padding = "+-".repeat(length / 2);
    match rng.below(3) {
        0 if length < MAX_RUN_PADDING => padding,
        1 if 2 * length < MAX_RUN_PADDING => format!("++[-{padding}.]"),
        _ => format!("[{padding}.]"),
    }
}

/// Prints a far cell and the first, which a tape that is too short or wraps round makes one.
fn far_visit(rng: &mut Rng, tape: TapeShape) -> String {
    let distance = rng.weighted(&TAPE_LENGTHS) + rng.pick(&[0, 1, 1, 1, 2]) - 1;
    let leftwards = tape != TapeShape::Right && rng.percent(30);
    let [out, back] = if leftwards { ["<", ">"] } else { [">", "<"] }.map(|it| it.repeat(distance));
    format!("+{out}++.--{back}.-")
}
