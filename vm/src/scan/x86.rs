//! The scan routines for SSE2, AVX2 and AVX-512.

use std::arch::x86_64::{__m128i, __m256i, __m512i};

use super::vector::Vector;
use super::{BLOCK_BYTES, Plan, Routine, portable};
use crate::cell::Cell;

/// A search that has passed this many blocks goes on a group at a time.
const LONG_SCAN_BLOCKS: isize = 6;
const GROUP: usize = 4;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vectors(Extension);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Extension {
    Sse2,
    Avx2,
    Avx512,
}

impl Vectors {
    /// The best last.
    pub fn available() -> impl Iterator<Item = Self> {
        let has_avx2 = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("lzcnt");
        // The processors from before VBMI lower their clock when they meet AVX-512.
        let has_avx512 = has_avx2
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi");
        let all =
            [(Extension::Sse2, true), (Extension::Avx2, has_avx2), (Extension::Avx512, has_avx512)];
        all.into_iter().filter(|it| it.1).map(|it| Self(it.0))
    }

    pub fn routine<C: Cell, const RIGHTWARD: bool, const ADDS: bool>(self) -> Routine {
        match self.0 {
            Extension::Sse2 => with_sse2::<C, RIGHTWARD, ADDS>,
            Extension::Avx2 => with_avx2::<C, RIGHTWARD, ADDS>,
            Extension::Avx512 => with_avx512::<C, RIGHTWARD, ADDS>,
        }
    }
}

unsafe extern "C" fn with_sse2<C: Cell, const RIGHTWARD: bool, const ADDS: bool>(
    cell: *mut u8,
    limit: *mut u8,
    plan: &Plan,
) -> *mut u8 {
    // SAFETY: the contract is the same, and every x86-64 has SSE2.
    unsafe { scan::<__m128i, C, RIGHTWARD, ADDS>(cell.cast(), limit.cast(), plan).cast() }
}

#[target_feature(enable = "avx2,bmi1,lzcnt")]
unsafe extern "C" fn with_avx2<C: Cell, const RIGHTWARD: bool, const ADDS: bool>(
    cell: *mut u8,
    limit: *mut u8,
    plan: &Plan,
) -> *mut u8 {
    // SAFETY: the contract is the same, and this routine is chosen only where AVX2 is present.
    unsafe { scan::<__m256i, C, RIGHTWARD, ADDS>(cell.cast(), limit.cast(), plan).cast() }
}

#[target_feature(enable = "avx512bw,bmi1,lzcnt")]
unsafe extern "C" fn with_avx512<C: Cell, const RIGHTWARD: bool, const ADDS: bool>(
    cell: *mut u8,
    limit: *mut u8,
    plan: &Plan,
) -> *mut u8 {
    // SAFETY: the contract is the same, and this routine is chosen only where AVX-512 is present.
    unsafe { scan::<__m512i, C, RIGHTWARD, ADDS>(cell.cast(), limit.cast(), plan).cast() }
}

/// # Safety
/// As for [`Routine`], and the processor must have the instructions of `V`.
#[inline(always)]
unsafe fn scan<V: Vector, C: Cell, const RIGHTWARD: bool, const ADDS: bool>(
    mut cell: *mut C,
    limit: *mut C,
    plan: &Plan,
) -> *mut C {
    let Plan { round, lanes, advance, sought, .. } = *plan;
    let gain = C::wrap(round.leaving.wrapping_add(round.arriving));
    let last = BLOCK_BYTES - size_of::<C>();
    let block = |cell: *mut C| if RIGHTWARD { cell } else { cell.wrapping_byte_sub(last) };
    let last_start =
        limit.wrapping_byte_offset(if RIGHTWARD { -(last as isize) } else { last as isize });
    let fits = |cell: *mut C| if RIGHTWARD { cell <= last_start } else { cell >= last_start };
    // SAFETY: a block is read only if it fits between the first cell and the limit. Its last stop
    // is then within the limit, so the next block starts at most one stride past it. A group
    // lies between the block that was just read and one that fits.
    unsafe {
        let sought = V::splat(if ADDS { sought } else { 0 });
        if ADDS && round.arriving != 0 {
            // The first cell has had its addition; taking it back makes it like all the others.
            *cell = (*cell).plus(round.arriving.wrapping_neg());
        }
        let mut until_long = LONG_SCAN_BLOCKS;
        while fits(cell) {
            let found = V::find::<C, 1>(block(cell), advance, sought) & lanes;
            if found != 0 {
                let byte = if RIGHTWARD { found.trailing_zeros() } else { found.ilog2() };
                let stop = block(cell).byte_add(byte as usize);
                while ADDS && gain != C::ZERO && cell != stop {
                    *cell = (*cell).plus(gain.into());
                    cell = cell.offset(round.stride as isize);
                }
                if ADDS && round.arriving != 0 {
                    *stop = C::ZERO;
                }
                return stop;
            }
            if ADDS && gain != C::ZERO {
                V::add_block(block(cell), &plan.gains);
                cell = cell.offset(advance);
                continue;
            }
            until_long -= 1;
            if until_long != 0 {
                cell = cell.offset(advance);
                continue;
            }
            let (ahead, lanes) = first_group::<RIGHTWARD>(
                block(cell).addr(),
                advance * size_of::<C>() as isize,
                lanes,
            );
            while fits(cell.wrapping_offset(advance * GROUP as isize))
                && V::find::<C, GROUP>(block(cell).byte_offset(ahead), advance, sought) & lanes == 0
            {
                cell = cell.offset(advance * GROUP as isize);
            }
        }
        *cell = (*cell).plus(round.arriving);
        portable::<C, RIGHTWARD>(cell.cast(), limit.cast(), plan).cast()
    }
}

/// How many bytes from the block at `address` the first group starts, at most a block's `advance`,
/// and its lanes. Where all blocks have the same lanes, it is aligned with the cache's lines.
#[inline(always)]
fn first_group<const RIGHTWARD: bool>(address: usize, advance: isize, lanes: u64) -> (isize, u64) {
    if advance.unsigned_abs() != BLOCK_BYTES {
        return (advance, lanes);
    }
    let excess = (address % BLOCK_BYTES) as isize;
    (if RIGHTWARD { advance - excess } else { -excess }, lanes.rotate_left(excess as u32))
}
