//! Openings of any shape, found by editing good ones. Few programs picked at random end at all
//! with anything on the tape, but many of those next to one that does.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::genome::Genome;
use super::simulate::{Outcome, simulate};
use crate::golf::text::Shard;

/// Fingerprints, each with the length of the shortest code that had it. A slot keeps only the latest.
struct Memory(Vec<u32>);

impl Memory {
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
pub struct Breeder {
    /// Openings whose neighbours are yet to be tried, the lowest rank first.
    parents: BinaryHeap<Reverse<(usize, Genome)>>,
    tried: Memory,
    tapes: Memory,
    fuel: u32,
    /// Which openings are this search's to try.
    pub shard: Shard,
    /// The fuel burnt so far, which measures the work done.
    pub burnt: u64,
}

impl Breeder {
    const MOST_PARENTS: usize = 1 << 20;
    /// The fuel that takes as long as making and weighing an opening.
    const HANDLING: u32 = 200;

    /// Remembers about `1 << memory_bits` openings, and gives each at most `fuel`.
    pub fn new(memory_bits: u32, fuel: u32) -> Self {
        let memory = |bits: u32| Memory(vec![0; 1 << bits]);
        Self {
            parents: BinaryHeap::new(),
            tried: memory(memory_bits),
            tapes: memory(memory_bits - 1),
            fuel,
            shard: Shard::WHOLE,
            burnt: 0,
        }
    }

    pub fn add_parent(&mut self, rank: usize, outcome: &Outcome) {
        self.tried.insert(outcome.genome.fingerprint(), 0);
        self.tapes.insert(outcome.fingerprint(), outcome.length());
        self.parents.push(Reverse((rank, outcome.genome)));
    }

    pub fn is_exhausted(&self) -> bool {
        self.parents.is_empty()
    }

    /// Tries the neighbours of the best `count` parents. `rank` says how good a parent each new
    /// opening is, if any good, and what the caller wants to know about it.
    pub fn breed<T: Send>(
        &mut self,
        count: usize,
        rank: impl Fn(&Outcome) -> Option<(usize, T)> + Sync,
    ) -> Vec<T> {
        let parents: Vec<Genome> =
            (0..count).map_while(|_| self.parents.pop()).map(|Reverse(best)| best.1).collect();
        let mut children: Vec<Genome> =
            parents.par_iter().flat_map_iter(|parent| parent.neighbours()).collect();
        children.retain(|child| {
            self.shard.owns(child.island()) && self.tried.insert(child.fingerprint(), 0)
        });
        let try_child = |&child: &Genome| {
            let (outcome, burnt) = simulate(child, self.fuel);
            let ranked = outcome.filter(Outcome::is_fertile).and_then(|outcome| {
                let tape = (outcome.fingerprint(), outcome.length());
                Some((tape, Box::new(self.tapes.is_new(tape.0, tape.1).then(|| rank(&outcome))??)))
            });
            (burnt, ranked)
        };
        let results: Vec<_> = children.par_iter().map(try_child).collect();
        let mut found = Vec::new();
        for (child, (burnt, result)) in children.into_iter().zip(results) {
            self.burnt += u64::from(burnt + Self::HANDLING);
            if let Some((_, ranked)) =
                result.filter(|&((tape, length), _)| self.tapes.insert(tape, length))
            {
                self.parents.push(Reverse((ranked.0, child)));
                found.push(ranked.1);
            }
        }
        if self.parents.len() > 2 * Self::MOST_PARENTS {
            let mut parents = std::mem::take(&mut self.parents).into_vec();
            parents.select_nth_unstable_by_key(Self::MOST_PARENTS, |parent| parent.0);
            parents.truncate(Self::MOST_PARENTS);
            self.parents = parents.into();
        }
        found
    }
}
