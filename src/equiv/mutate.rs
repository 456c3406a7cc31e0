//! Making inputs, all within the alphabet and the length that are allowed.

use tapesmith_passes::brainfuck::dialect::Width;

use super::Options;
use super::trace::Hint;
use tapesmith_passes::generate::Rng;

/// Long enough for a count of the bytes to wrap an 8-bit cell.
const USUAL_MAX_LENGTH: usize = 600;
/// A hint is tried on this many of the bytes read before its test.
const HINTED_BYTES: usize = 12;
/// How many bytes one batch of mutants may hold.
const BATCH_BYTES: usize = 1 << 24;
const EDGE_BYTES: &[u8] = b"\x01\0\n 09AZaz\x7f\x80\xfe\xff";
const EDGE_TEXTS: [&str; 14] = [
    "Hello, World!\n",
    "a\nbc\n\ndef\n",
    "a b  c\r\n",
    "0\n",
    "7\n",
    "10\n",
    "12 34\n",
    "-1\n",
    "255\n",
    "256\n",
    "65535\n",
    "65536\n",
    "4294967296\n",
    "3\n1\n2\n",
];

pub struct Mutator<'a> {
    options: &'a Options,
    rng: Rng,
    max_length: usize,
}

impl<'a> Mutator<'a> {
    pub fn new(options: &'a Options) -> Self {
        let longest_sample = options.samples.iter().map(Vec::len).max().unwrap_or(0);
        let max_length = options.max_length.unwrap_or(USUAL_MAX_LENGTH.max(2 * longest_sample));
        Self { options, rng: Rng::new(options.seed), max_length }
    }

    fn letters(&self) -> &'a [u8] {
        self.options.alphabet.bytes()
    }

    fn allowed(&self, mut input: Vec<u8>) -> Vec<u8> {
        input.retain(|&byte| self.options.alphabet.contains(byte));
        input.truncate(self.max_length);
        input
    }

    fn random_bytes(&mut self, length: usize) -> Vec<u8> {
        let letters = self.letters();
        (0..length).filter(|_| !letters.is_empty()).map(|_| self.rng.pick(letters)).collect()
    }

    pub fn edge_inputs(&mut self) -> Vec<Vec<u8>> {
        let letters = self.letters();
        let extremes = EDGE_BYTES.iter().chain(letters.first()).chain(letters.last());
        let mut inputs = vec![Vec::new()];
        inputs.extend(extremes.clone().flat_map(|&byte| [vec![byte], vec![byte; 3]]));
        inputs.extend(EDGE_TEXTS.map(Vec::from));
        inputs.extend([2, 5, 8, 16, 40].map(|length| self.random_bytes(length)));
        // Without the byte 0, which ends most programs' input early.
        let ascending: Vec<u8> = letters.iter().copied().filter(|&byte| byte != 0).collect();
        let descending = ascending.iter().rev().copied().collect();
        let long = |length| ascending.iter().cycle().take(length).copied().collect();
        inputs.extend([
            descending,
            long(255),
            long(256),
            long(257),
            long(self.max_length.min(1 << 16)),
        ]);
        inputs.into_iter().map(|input| self.allowed(input)).collect()
    }

    pub fn extensions(&mut self, input: &[u8]) -> Vec<Vec<u8>> {
        let tails = [1, 2, 4, 12].map(|length| self.random_bytes(length));
        tails.iter().map(|tail| self.allowed([input, tail].concat())).collect()
    }

    /// Inputs that may make each test come out equal, if its value follows one of the last bytes
    /// read, or is a number written there.
    pub fn hinted(&self, input: &[u8], hints: &[Hint]) -> Vec<Vec<u8>> {
        let mutants = hints.iter().flat_map(|hint| {
            let gap = hint.wanted.wrapping_sub(hint.found) as u8;
            // A test against zero is nearly always for equality; any other may be for order.
            let near = [gap, gap.wrapping_neg(), gap.wrapping_add(1), gap.wrapping_sub(1)];
            let changes = near.into_iter().take(if hint.wanted == 0 { 2 } else { 4 });
            let places = (0..hint.read.min(input.len())).rev().take(HINTED_BYTES);
            let shifted = places.flat_map(move |at| {
                changes
                    .clone()
                    .map(move |change| with_byte(input, at, input[at].wrapping_add(change)))
            });
            // A number that is missing reads as 0.
            let (before, after) = input.split_at(hint.read.min(input.len()).saturating_sub(1));
            let supplied = (hint.found == 0)
                .then(|| [before, hint.wanted.to_string().as_bytes(), after].concat());
            shifted
                .chain(supplied)
                .chain(respelled(input, hint.found, hint.wanted))
                .chain(respelled(input, hint.wanted, hint.found))
        });
        mutants
            .take(BATCH_BYTES / (input.len() + 1) + 1)
            .map(|mutant| self.allowed(mutant))
            .collect()
    }

    /// Every letter at one place, counted from the end.
    pub fn sweep(&self, input: &[u8], place: usize) -> Vec<Vec<u8>> {
        let Some(at) = input.len().checked_sub(place + 1) else { return Vec::new() };
        let letters = self.letters().iter().take(BATCH_BYTES / input.len());
        letters.map(|&byte| self.allowed(with_byte(input, at, byte))).collect()
    }

    pub fn index(&mut self, length: usize) -> usize {
        self.rng.index(length)
    }

    /// A few changes at random, some with pieces of `other`.
    pub fn scramble(&mut self, input: &[u8], other: &[u8]) -> Vec<u8> {
        let mut input = input.to_vec();
        for _ in 0..self.rng.pick(&[1, 1, 2, 3, 6]) {
            let start = self.rng.index(input.len() + 1);
            let end = input.len().min(start + self.rng.pick(&[0, 1, 1, 1, 2, 8]));
            let piece = &input[start..end];

            let patch = match self.rng.below(12) {
                0 => Vec::new(),
                1 => vec![self.rng.pick(EDGE_BYTES)],
                2 => piece
                    .iter()
                    .map(|byte| byte.wrapping_add_signed(self.rng.step(3) as i8))
                    .collect(),
                3 => piece.repeat(self.rng.pick(&[2, 2, 3, 8, 40])),
                4 => input.get(self.rng.index(input.len() + 1)).into_iter().copied().collect(),
                5 => other
                    .iter()
                    .copied()
                    .skip(start)
                    .take(self.rng.within(1..=8) as usize)
                    .collect(),
                6 => self.rng.value(Width::W16).to_string().into(),
                7 => {
                    input.truncate(start);
                    continue;
                }
                _ => self.random_bytes(piece.len().max(1)),
            };
            input.splice(start..end, patch);
        }
        self.allowed(input)
    }
}

fn with_byte(input: &[u8], at: usize, byte: u8) -> Vec<u8> {
    let mut mutant = input.to_vec();
    mutant[at] = byte;
    mutant
}

/// Replaces the last mention of a number, in decimal or as bytes in either order.
fn respelled(input: &[u8], old: u32, new: u32) -> impl Iterator<Item = Vec<u8>> {
    let size = (old | new).max(1).ilog2() as usize / 8 + 1;
    let spell = |number: u32| {
        [
            number.to_string().into(),
            number.to_le_bytes()[..size].to_vec(),
            number.to_be_bytes()[4 - size..].to_vec(),
        ]
    };
    spell(old).into_iter().zip(spell(new)).filter_map(|(old, new)| {
        let at = input.windows(old.len()).rposition(|window| window == old)?;
        Some([&input[..at], &new, &input[at + old.len()..]].concat())
    })
}
