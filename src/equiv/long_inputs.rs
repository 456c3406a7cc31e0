//! Long inputs, which overflow counters and buffers: a short pattern repeated to a length beside a
//! power of two, a power of ten, or one of the programs' own constants.

use std::collections::BTreeSet;

use super::{Comparand, Options, symbolic};

const MAX_LENGTH: usize = 100_000;
/// Enumeration and mutation cover the shorter ones.
const MIN_LENGTH: usize = 8;
/// How many of the programs' constants become lengths, and how many become patterns.
const CONSTANT_LENGTHS: usize = 64;
const CONSTANT_PATTERNS: usize = 8;
/// Two of this many constants may be the bytes or the factors of a larger number.
const PAIRED_CONSTANTS: usize = 6;
const PATTERNS: [&[u8]; 10] =
    [b"a", b"1", b"a ", b"\n", b"\xff", b"ab", b" ", b"a\n", b"\x01", b"\0"];

pub struct LongInputs {
    patterns: Vec<Pattern>,
    /// The index of a pattern and a length. The next is last.
    pending: Vec<(usize, usize)>,
    /// The pattern of the latest input.
    latest: usize,
}

struct Pattern {
    bytes: Vec<u8>,
    is_too_slow: bool,
}

impl LongInputs {
    pub fn new(programs: [Comparand; 2], options: &Options) -> Self {
        let constants: BTreeSet<usize> =
            programs.into_iter().flat_map(symbolic::constants).map(|it| it as usize).collect();
        let (patterns, lengths) = (patterns(&constants, options), lengths(&constants, options));
        let with_each_length = |pattern| lengths.iter().map(move |&length| (pattern, length));
        let mut pending: Vec<_> = (0..patterns.len()).flat_map(with_each_length).collect();
        // The cheapest first, but the first patterns get to their longest inputs sooner.
        pending.sort_by_key(|&(pattern, length)| std::cmp::Reverse((pattern + 1) * length));
        Self { patterns, pending, latest: 0 }
    }

    /// Makes no more inputs of the latest one's pattern.
    pub fn drop_pattern(&mut self) {
        self.patterns[self.latest].is_too_slow = true;
    }
}

impl Iterator for LongInputs {
    type Item = Vec<u8>;

    fn next(&mut self) -> Option<Vec<u8>> {
        let mut rest = std::iter::from_fn(|| self.pending.pop());
        let (pattern, length) = rest.find(|&(pattern, _)| !self.patterns[pattern].is_too_slow)?;
        self.latest = pattern;
        Some(self.patterns[pattern].bytes.iter().copied().cycle().take(length).collect())
    }
}

fn patterns(constants: &BTreeSet<usize>, options: &Options) -> Vec<Pattern> {
    // The byte 0 ends most programs' input early.
    let letters: Vec<u8> = options.alphabet.bytes().iter().copied().filter(|&it| it != 0).collect();
    let bytes = constants.iter().filter_map(|&constant| u8::try_from(constant).ok());
    let candidates = (PATTERNS.into_iter().map(Vec::from))
        .chain(options.samples.iter().cloned())
        .chain(letters.first().into_iter().chain(letters.last()).map(|&letter| vec![letter]))
        .chain([letters.clone()])
        .chain(bytes.filter(u8::is_ascii_graphic).take(CONSTANT_PATTERNS).map(|byte| vec![byte]));
    let mut seen = BTreeSet::from([Vec::new()]);
    candidates
        .filter(|bytes| bytes.iter().all(|&byte| options.alphabet.contains(byte)))
        .filter(|bytes| seen.insert(bytes.clone()))
        .map(|bytes| Pattern { bytes, is_too_slow: false })
        .collect()
}

fn lengths(constants: &BTreeSet<usize>, options: &Options) -> BTreeSet<usize> {
    let longest = options.max_length.map_or(MAX_LENGTH, |length| length.min(MAX_LENGTH));
    let own = constants.range(2..=MAX_LENGTH).rev().take(CONSTANT_LENGTHS).copied();
    let small = || constants.range(2..=255).take(PAIRED_CONSTANTS);
    let paired = small().flat_map(|high| {
        small().flat_map(move |low| [high * low, high * 256 + low]).chain([high * 256])
    });
    let powers = (0..=MAX_LENGTH.ilog2()).map(|exponent| 1 << exponent);
    let tens = (0..=MAX_LENGTH.ilog10()).map(|exponent| 10_usize.pow(exponent));
    (powers.chain(tens).chain(own).chain(paired).chain([longest]))
        .flat_map(|length| [length.saturating_sub(1), length, length + 1])
        .filter(|length| (MIN_LENGTH..=longest).contains(length))
        .collect()
}
