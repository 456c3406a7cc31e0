//! Byte-pair encoding: finds the repeats in a sequence by merging the most frequent neighbours into
//! one symbol, over and over.

use std::collections::HashMap;

/// Bounds the time. A round merges many pairs, and ordinary texts need some fifty.
pub const MAX_ROUNDS: usize = 150;

pub type Symbol = usize;
pub type Pair = (Symbol, Symbol);

pub struct Encoding {
    pub symbols: Vec<Symbol>,
    /// How many symbols of the first sequence each one stands for.
    pub lengths: Vec<usize>,
    /// What each symbol beyond the first alphabet stands for.
    pub merged: Vec<Pair>,
}

impl Encoding {
    /// All symbols are below `alphabet`.
    pub fn new(symbols: Vec<Symbol>, alphabet: usize) -> Self {
        Self { symbols, lengths: vec![1; alphabet], merged: Vec::new() }
    }

    /// The pairs that repeat at least three quarters as often as any does, the most frequent first.
    pub fn frequent_pairs(&self) -> Vec<(Pair, usize)> {
        let mut pairs: Vec<Pair> = self.symbols.windows(2).map(|it| (it[0], it[1])).collect();
        pairs.sort_unstable();
        let mut counted: Vec<_> = pairs.chunk_by(Pair::eq).map(|it| (it[0], it.len())).collect();
        let top = counted.iter().map(|&(_, count)| count).max().unwrap_or(0);
        counted.retain(|&(_, count)| count > 1 && count >= top - top / 4);
        counted.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counted
    }

    /// Merges those of the pairs that cannot overlap an earlier one, so that a repeat is encoded in
    /// the same way wherever it stands.
    pub fn merge(&mut self, pairs: &[(Pair, usize)]) {
        let (mut is_left, mut is_right) =
            (vec![false; self.lengths.len()], vec![false; self.lengths.len()]);
        let mut merged = HashMap::new();
        for &((left, right), _) in pairs {
            if !is_right[left] && !is_left[right] {
                (is_left[left], is_right[right]) = (true, true);
                merged.insert((left, right), self.lengths.len());
                self.lengths.push(self.lengths[left] + self.lengths[right]);
                self.merged.push((left, right));
            }
        }
        let mut rest = &std::mem::take(&mut self.symbols)[..];
        while let [first, others @ ..] = rest {
            let next = others.first().filter(|&&next| is_left[*first] && is_right[next]);
            let pair = next.and_then(|&next| merged.get(&(*first, next)));
            self.symbols.push(*pair.unwrap_or(first));
            rest = &others[usize::from(pair.is_some())..];
        }
    }
}
