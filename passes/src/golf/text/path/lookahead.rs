//! The beam search's heuristic: how well a state's cells suit the next few bytes.
//!
//! It is the cost of the best path through the next few bytes if printing left the cells as they
//! are, with each byte counting for less than the one before. That is worked out backwards, for a
//! batch of states at once, one in each lane of a vector.

use super::cell_set::Cells;
use super::state::State;
use crate::golf::text::arithmetic::Arithmetic;
use crate::golf::text::window::{WIDTH, Window};

/// As many `i16` as a vector register holds.
pub const BATCH: usize = 16;
/// Lookaheads are in this many parts of a command.
pub const UNIT: i16 = 16;
/// How many bytes ahead to look.
pub const HORIZON: usize = 8;
/// A cell that is further than this from a byte is changed once, and then serves the bytes near it.
const MAX_ADJUSTMENT: i16 = 10;
/// Each byte counts an eighth less than the one before (empirical).
const DISCOUNT_SHIFT: u32 = 3;
/// A longer gap is crossed by a scan, for about this many commands.
const MAX_GAP_COST: isize = 8;

type Batch = [i16; BATCH];

#[inline(always)]
fn each(lane: impl Fn(usize) -> i16) -> Batch {
    let mut batch = [0; BATCH];
    for (index, slot) in batch.iter_mut().enumerate() {
        *slot = lane(index);
    }
    batch
}

/// The lookahead of up to [`BATCH`] states.
pub fn lookaheads<'a>(
    window: &Window,
    arithmetic: Arithmetic,
    states: impl Iterator<Item = &'a State> + Clone,
    bytes: &[u8],
) -> Batch {
    let rows = states.clone().map(|state| &state.row);
    // Zeros beyond the pointer and all other cells hardly matter.
    let used = rows.clone().fold(0, |used, row| used | !row.zeros | 1 << row.pointer)
        & u32::MAX >> (32 - window.len);
    let (first, end) = (used.trailing_zeros() as usize, WIDTH - used.leading_zeros() as usize);
    let mut cells = [[0; BATCH]; WIDTH];
    for (lane, state) in states.enumerate() {
        for (batch, &value) in cells[first..end].iter_mut().zip(&state.row.cells[first..end]) {
            batch[lane] = value.into();
        }
        // A counter cannot be printed, however near to a byte it is.
        Cells(state.locked).for_each(|cell| cells[usize::from(cell)][lane] = 0);
    }
    let circle = if arithmetic == Arithmetic::Wrapping { 256 } else { 512 };
    let stride =
        |cell: usize| window.offset(cell as u8, cell as u8 + 1).min(MAX_GAP_COST) as i16 * UNIT;
    let mut costs = [[0; BATCH]; WIDTH];
    for &byte in bytes.iter().rev() {
        let mut carried = [i16::MAX / 2; BATCH];
        for cell in first..end {
            let (values, later, stride) = (&cells[cell], costs[cell], stride(cell));
            let here = each(|i| {
                let apart = (values[i] - i16::from(byte)).max(i16::from(byte) - values[i]);
                let discounted = later[i] - (later[i] >> DISCOUNT_SHIFT);
                (apart.min(circle - apart).min(MAX_ADJUSTMENT) * UNIT + discounted).min(carried[i])
            });
            costs[cell] = here;
            carried = each(|i| here[i] + stride);
        }
        for cell in (first..end - 1).rev() {
            let (here, next, stride) = (costs[cell], costs[cell + 1], stride(cell));
            costs[cell] = each(|i| here[i].min(next[i] + stride));
        }
    }
    let mut lookaheads = [0; BATCH];
    for (lane, row) in rows.enumerate() {
        lookaheads[lane] = costs[usize::from(row.pointer)][lane];
    }
    lookaheads
}
