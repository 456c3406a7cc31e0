//! Sets of a window's cells as bit masks, and branch-free ways to pick them by cost.

use crate::golf::text::window::{Cell, Lanes, lanes};

#[inline]
pub fn smallest(costs: &Lanes) -> u8 {
    costs.iter().fold(u8::MAX, |least, &cost| least.min(cost))
}

/// A bit for each cost below `limit`.
#[inline(always)]
pub fn below(costs: &Lanes, limit: usize) -> u32 {
    let Ok(limit) = u8::try_from(limit) else { return u32::MAX };
    let flags = lanes(|i| u8::from(costs[i] < limit));
    // The product gathers the lowest bit of each byte in its top byte.
    let gather = |word: &[u8; 8]| {
        (u64::from_le_bytes(*word).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32
    };
    let (words, _) = flags.as_chunks();
    gather(&words[0]) | gather(&words[1]) << 8 | gather(&words[2]) << 16 | gather(&words[3]) << 24
}

/// The cells whose bits are set.
pub struct Cells(pub u32);

impl Iterator for Cells {
    type Item = Cell;

    fn next(&mut self) -> Option<Cell> {
        let cell = (self.0 != 0).then_some(self.0.trailing_zeros() as Cell);
        self.0 &= self.0.wrapping_sub(1);
        cell
    }
}
