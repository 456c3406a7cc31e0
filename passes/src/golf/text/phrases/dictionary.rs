//! Cuts a text into pieces, so that the same few phrases come up again and again.
//!
//! The repeats are found by byte-pair encoding. At several stages of that, the long symbols that
//! repeat are taken as phrases. What lies between two of them becomes one more phrase, or single
//! bytes if it is short.

use std::collections::HashMap;

use crate::golf::byte_pairs::{Encoding, MAX_ROUNDS, Symbol};
use crate::golf::text::token::plain_cost;

/// A phrase's code is a byte that is not zero.
const MAX_PHRASES: usize = 254;
/// The program's time grows with the square of the pieces; this many take some 70 million steps.
const MAX_PIECES: usize = 6000;
/// The shortest repeats that are tried as phrases, and the longest gaps that are tried as bytes.
const MIN_LENGTHS: [usize; 4] = [6, 12, 24, 48];
const SPLIT_LENGTHS: [usize; 3] = [0, 3, 8];
/// The commands for a phrase besides its bytes: 8 to select it, 10 to go to the printing cells and
/// back, and about 12 to put those back as they were.
const PHRASE_COST: usize = 30;

pub struct Dictionary<'a> {
    /// The most frequent first.
    pub phrases: Vec<&'a [u8]>,
    /// The text, as indices into the phrases.
    pub pieces: Vec<usize>,
    /// About how many commands it takes.
    pub estimate: usize,
}

/// The value on the tape for the phrase at `index`: 1, -1, 2, -2 and so on.
pub fn code_of(index: usize) -> i32 {
    let magnitude = index as i32 / 2 + 1;
    if index.is_multiple_of(2) { magnitude } else { -magnitude }
}

/// The dictionary with the lowest estimate.
pub fn best(text: &[u8]) -> Option<Dictionary<'_>> {
    let mut encoding = Encoding::new(text.iter().map(|&it| it.into()).collect(), 256);
    let (mut best, mut tried_at) = (None::<Dictionary>, usize::MAX);
    for round in 1..=MAX_ROUNDS {
        let pairs = encoding.frequent_pairs();
        let top = pairs.first().map_or(0, |&(_, count)| count);
        let is_last = pairs.is_empty() || round == MAX_ROUNDS;
        // A stage ends when the counts have fallen by a third.
        if is_last || top <= tried_at - tried_at / 3 {
            tried_at = top;
            let choices =
                MIN_LENGTHS.into_iter().flat_map(|min| SPLIT_LENGTHS.map(|split| (min, split)));
            let found = choices
                .filter_map(|(min, split)| Dictionary::of(&cut(&encoding, text, min, split)?));
            best = best.into_iter().chain(found).min_by_key(|dictionary| dictionary.estimate);
        }
        if is_last {
            break;
        }
        encoding.merge(&pairs);
    }
    best
}

impl<'a> Dictionary<'a> {
    fn of(pieces: &[&'a [u8]]) -> Option<Self> {
        let mut sorted = pieces.to_vec();
        sorted.sort_unstable();
        let mut counted: Vec<_> =
            sorted.chunk_by(PartialEq::eq).map(|it| (it[0], it.len())).collect();
        if !(2..=MAX_PHRASES).contains(&counted.len()) {
            return None;
        }
        counted.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let cost = |(index, &(phrase, count)): (usize, &(&[u8], usize))| {
            let piece = ">".len() + code_of(index).unsigned_abs() as usize;
            PHRASE_COST + plain_cost(phrase) + count * piece
        };
        let estimate = counted.iter().enumerate().map(cost).sum();
        let phrases: Vec<&[u8]> = counted.into_iter().map(|(phrase, _)| phrase).collect();
        let indices: HashMap<&[u8], usize> = phrases.iter().copied().zip(0..).collect();
        Some(Self {
            pieces: pieces.iter().map(|piece| indices[piece]).collect(),
            phrases,
            estimate,
        })
    }
}

/// The pieces, if the symbols that repeat and have `min_length` bytes are phrases, and the gaps
/// of up to `split_length` bytes are split.
fn cut<'a>(
    encoding: &Encoding,
    text: &'a [u8],
    min_length: usize,
    split_length: usize,
) -> Option<Vec<&'a [u8]>> {
    let mut counts = vec![0_u32; encoding.lengths.len()];
    encoding.symbols.iter().for_each(|&symbol| counts[symbol] += 1);
    let is_phrase = |symbol: Symbol| counts[symbol] > 1 && encoding.lengths[symbol] >= min_length;
    let (mut pieces, mut rest) = (Vec::new(), text);
    for group in encoding.symbols.chunk_by(|&one, &next| !is_phrase(one) && !is_phrase(next)) {
        let piece = rest.split_off(..group.iter().map(|&symbol| encoding.lengths[symbol]).sum())?;
        let is_split = !is_phrase(group[0]) && piece.len() <= split_length;
        pieces.extend(piece.chunks(if is_split { 1 } else { piece.len() }));
    }
    (pieces.len() <= MAX_PIECES).then_some(pieces)
}
