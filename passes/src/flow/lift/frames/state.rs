//! The words whose values are known at one point of one chain of calls.

use std::collections::BTreeMap;

use crate::micro::Address;

/// A word is `None` where it is not known.
#[derive(Clone, PartialEq, Eq)]
pub struct State {
    pub accumulator: Option<u32>,
    /// An address that is missing holds 0.
    memory: BTreeMap<Address, Option<u32>>,
    /// The value that was stored last.
    pub last_stored: Option<u32>,
}

impl State {
    pub const START: Self =
        Self { accumulator: Some(0), memory: BTreeMap::new(), last_stored: None };

    pub fn load(&self, address: Address) -> Option<u32> {
        self.memory.get(&address).copied().unwrap_or(Some(0))
    }

    pub fn store_accumulator(&mut self, address: Address) {
        self.memory.insert(address, self.accumulator);
        self.last_stored = self.accumulator;
    }

    /// About how much work it is to copy or compare.
    pub fn weight(&self) -> usize {
        1 + self.memory.len()
    }

    /// Keeps only what also holds in `other`. Returns whether that is less.
    pub fn meet(&mut self, other: &Self) -> bool {
        let common = |ours: Option<u32>, theirs| ours.filter(|_| ours == theirs);
        let addresses = self.memory.keys().chain(other.memory.keys());
        let both = Self {
            accumulator: common(self.accumulator, other.accumulator),
            memory: addresses.map(|&at| (at, common(self.load(at), other.load(at)))).collect(),
            last_stored: common(self.last_stored, other.last_stored),
        };
        std::mem::replace(self, both) != *self
    }
}
