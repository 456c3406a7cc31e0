//! Sets of bytes, as bitmaps.

use std::ops::{BitAnd, BitOr, Not};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    pub const FULL: Self = Self([u64::MAX; 4]);

    pub fn of(byte: u8) -> Self {
        [byte].into_iter().collect()
    }

    pub fn contains(self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub fn is_subset(self, other: Self) -> bool {
        self & other == self
    }

    /// The member, if there is exactly one.
    pub fn single(self) -> Option<u8> {
        let count: u32 = self.0.iter().map(|word| word.count_ones()).sum();
        self.iter().next().filter(|_| count == 1)
    }

    /// In rising order.
    pub fn iter(mut self) -> impl Iterator<Item = u8> {
        std::iter::from_fn(move || {
            let index = self.0.iter().position(|&word| word != 0)?;
            let bit = self.0[index].trailing_zeros();
            self.0[index] &= self.0[index] - 1;
            Some((64 * index as u32 + bit) as u8)
        })
    }

    /// The bytes whose entry in `table` passes `test`.
    pub fn selected(table: &[u32; 256], test: impl Fn(u32) -> bool) -> Self {
        let word = |index: usize| {
            let entries = table[64 * index..][..64].iter().rev();
            entries.fold(0, |word, &entry| word << 1 | u64::from(test(entry)))
        };
        Self(std::array::from_fn(word))
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut set = Self::default();
        for byte in bytes {
            set.0[usize::from(byte / 64)] |= 1 << (byte % 64);
        }
        set
    }
}

impl BitAnd for ByteSet {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl BitOr for ByteSet {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}

impl Not for ByteSet {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}
