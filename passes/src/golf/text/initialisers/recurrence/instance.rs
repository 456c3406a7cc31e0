//! One recurrence that is known to end: the code of its loop, and the tape that it leaves.

use smallvec::SmallVec;

use super::counts::LEAD;
use super::parts::{Forcing, Kernel, Taps};
use crate::golf::emit::Emit;

/// How many cells are shown left of the first counter.
pub const MARGIN: usize = 3;

/// A loop that ends, with its counts after [`LEAD`] zeros.
pub struct Instance<'a> {
    pub kernel: &'a Kernel,
    pub forcing: &'a Forcing,
    pub counts: &'a [u8],
}

impl Instance<'_> {
    /// The cell where the loop ends, and those beyond that it has fed.
    pub fn ahead(&self) -> SmallVec<[u8; 8]> {
        let Kernel { feeds, scale, .. } = self.kernel;
        let fed = |cell: usize| {
            let parts = feeds[cell..].iter().zip(self.counts.iter().rev());
            parts
                .fold(0_u8, |sum, (&feed, count)| sum.wrapping_add(count.wrapping_mul(feed as u8)))
                .wrapping_mul(*scale)
        };
        [0].into_iter().chain((1..feeds.len()).map(fed)).collect()
    }

    /// The last few cells behind the loop, without its `rest`.
    #[inline]
    pub fn last_cells(&self, taps: Taps) -> [u8; 16] {
        let counts: &[u8; 16] = self.counts.last_chunk().expect("the lead is long enough");
        let mut cells = [0; 16];
        for i in 0..16 {
            let next = if i < 15 { counts[i + 1] } else { 0 };
            cells[i] = counts[i]
                .wrapping_mul(taps.near as u8)
                .wrapping_add(next.wrapping_mul(taps.far as u8));
        }
        cells
    }

    /// Puts [`MARGIN`] cells, and then those that the inner loop has emptied, in `cells`.
    pub fn behind(&self, taps: Taps, rest: i8, cells: &mut Vec<u8>) {
        let counts = &self.counts[LEAD..];
        cells.clear();
        cells.resize(MARGIN, 0);
        cells.resize(MARGIN + counts.len(), rest as u8);
        for (distance, factor) in
            [(1, taps.near), (2, taps.far)].into_iter().filter(|part| part.1 != 0)
        {
            for (cell, count) in cells[MARGIN - distance..].iter_mut().zip(counts) {
                *cell = cell.wrapping_add(count.wrapping_mul(factor as u8));
            }
        }
    }

    /// Negating all that reaches the counters, with a `sign` of -1, changes only the cells ahead.
    pub fn write(&self, taps: Taps, rest: i8, sign: i32, code: &mut impl Emit) {
        let Self { kernel, forcing, .. } = self;
        let scaled = |amount: i8| sign * i32::from(kernel.scale) * i32::from(amount);
        for (index, &seed) in forcing.seeds.iter().enumerate().rev() {
            code.add(scaled(seed)).shift(if index > 0 { -1 } else { 0 });
        }
        code.open().add(scaled(forcing.before)).open().shift(-1);
        if taps.far != 0 {
            code.shift(-1).add(taps.far.into()).shift(1);
        }
        code.add(taps.near.into()).shift(1).add(-scaled(kernel.step as i8));
        for &feed in &kernel.feeds {
            code.shift(1).add(scaled(feed));
        }
        code.shift(-(kernel.feeds.len() as isize)).close();
        code.add(rest.into()).shift(1).add(scaled(forcing.after)).close();
    }
}
