//! Finds initialisers of any shape by a best-first search over small edits of good ones. Few random
//! programs end with anything useful on the tape, but many neighbours of one that does.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::packed::Packed;
use super::simulate::{Outcome, simulate};
use crate::golf::text::Shard;

/// A lossy set of fingerprints, each with the length of the shortest code that had it. A slot keeps
/// only the latest, so the memory is fixed.
struct SeenSet(Vec<u32>);

impl SeenSet {
    /// Enough for the length of any packed program.
    const LENGTH_BITS: u32 = 6;

    fn slot(&self, fingerprint: u64, length: usize) -> (usize, u32) {
        (
            fingerprint as usize & (self.0.len() - 1),
            ((fingerprint >> 32) as u32) << Self::LENGTH_BITS | length as u32,
        )
    }

    fn is_new(&self, fingerprint: u64, length: usize) -> bool {
        let (slot, entry) = self.slot(fingerprint, length);
        (self.0[slot] ^ entry) >> Self::LENGTH_BITS != 0 || entry < self.0[slot]
    }

    /// Says whether it was new.
    fn insert(&mut self, fingerprint: u64, length: usize) -> bool {
        let (is_new, (slot, entry)) =
            (self.is_new(fingerprint, length), self.slot(fingerprint, length));
        if is_new {
            self.0[slot] = entry;
        }
        is_new
    }
}

/// A best-first search over edits.
pub struct EditSearch {
    /// Initialisers whose neighbours are yet to be tried, the lowest rank first.
    parents: BinaryHeap<Reverse<(usize, Packed)>>,
    /// The programs run so far, and the tapes that they left.
    tried: SeenSet,
    tapes: SeenSet,
    fuel: u32,
    /// Which initialisers are this search's to try.
    pub shard: Shard,
    /// The fuel used so far, which measures the work done.
    pub fuel_used: u64,
}

impl EditSearch {
    /// Bounds the queue's memory; the worst parents are dropped.
    const MAX_PARENTS: usize = 1 << 20;
    /// The fuel that takes as long as making and estimating an initialiser.
    const OVERHEAD_FUEL: u32 = 200;

    /// Remembers about `1 << memory_bits` initialisers, and gives each at most `fuel`.
    pub fn new(memory_bits: u32, fuel: u32) -> Self {
        let memory = |bits: u32| SeenSet(vec![0; 1 << bits]);
        Self {
            parents: BinaryHeap::new(),
            tried: memory(memory_bits),
            tapes: memory(memory_bits - 1),
            fuel,
            shard: Shard::WHOLE,
            fuel_used: 0,
        }
    }

    pub fn add_parent(&mut self, rank: usize, outcome: &Outcome) {
        self.tried.insert(outcome.packed.fingerprint(), 0);
        self.tapes.insert(outcome.fingerprint(), outcome.length());
        self.parents.push(Reverse((rank, outcome.packed)));
    }

    pub fn is_exhausted(&self) -> bool {
        self.parents.is_empty()
    }

    /// Tries the neighbours of the best `count` parents. `rank` says how good a parent each new
    /// initialiser is, if any good, and what the caller wants to know about it.
    pub fn expand<T: Send>(
        &mut self,
        count: usize,
        rank: impl Fn(&Outcome) -> Option<(usize, T)> + Sync,
    ) -> Vec<T> {
        let parents: Vec<Packed> =
            (0..count).map_while(|_| self.parents.pop()).map(|Reverse(best)| best.1).collect();
        let mut children: Vec<Packed> =
            parents.par_iter().flat_map_iter(|parent| parent.neighbours()).collect();
        children.retain(|child| {
            self.shard.owns(child.shard_key()) && self.tried.insert(child.fingerprint(), 0)
        });
        let try_child = |&child: &Packed| {
            let (outcome, fuel_used) = simulate(child, self.fuel);
            let ranked = outcome.filter(Outcome::has_large_value).and_then(|outcome| {
                let tape = (outcome.fingerprint(), outcome.length());
                Some((tape, Box::new(self.tapes.is_new(tape.0, tape.1).then(|| rank(&outcome))??)))
            });
            (fuel_used, ranked)
        };
        let results: Vec<_> = children.par_iter().map(try_child).collect();
        let mut found = Vec::new();
        for (child, (fuel_used, result)) in children.into_iter().zip(results) {
            self.fuel_used += u64::from(fuel_used + Self::OVERHEAD_FUEL);
            if let Some((_, ranked)) =
                result.filter(|&((tape, length), _)| self.tapes.insert(tape, length))
            {
                self.parents.push(Reverse((ranked.0, child)));
                found.push(ranked.1);
            }
        }
        if self.parents.len() > 2 * Self::MAX_PARENTS {
            let mut parents = std::mem::take(&mut self.parents).into_vec();
            parents.select_nth_unstable_by_key(Self::MAX_PARENTS, |parent| parent.0);
            parents.truncate(Self::MAX_PARENTS);
            self.parents = parents.into();
        }
        found
    }
}
