//! The scan routines for SSE2 and AVX2.

use std::arch::x86_64::*;

use tapesmith_passes::brainfuck::dialect::Width;

use super::{BLOCK_BYTES, Plan, Routine, portable};
use crate::cell::Cell;

/// A search that has passed this many blocks goes on a group at a time.
const LONG_SCAN_BLOCKS: isize = 6;
const GROUP: usize = 4;

pub fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("lzcnt")
}

/// `avx2` only if [`has_avx2`].
pub fn routine<C: Cell>(avx2: bool, rightward: bool, adds: bool) -> Routine {
    match (avx2, rightward, adds) {
        (false, false, false) => with_sse2::<C, false, false>,
        (false, false, true) => with_sse2::<C, false, true>,
        (false, true, false) => with_sse2::<C, true, false>,
        (false, true, true) => with_sse2::<C, true, true>,
        (true, false, false) => with_avx2::<C, false, false>,
        (true, false, true) => with_avx2::<C, false, true>,
        (true, true, false) => with_avx2::<C, true, false>,
        (true, true, true) => with_avx2::<C, true, true>,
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
    // is then within the limit, so the next block starts at most one stride past it.
    unsafe {
        let sought = V::splat(sought);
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
            cell = cell.offset(advance);
            until_long -= 1;
            if until_long == 0 {
                while fits(cell.wrapping_offset(advance * (GROUP as isize - 1)))
                    && V::find::<C, GROUP>(block(cell), advance, sought) & lanes == 0
                {
                    cell = cell.offset(advance * GROUP as isize);
                }
            }
        }
        *cell = (*cell).plus(round.arriving);
        portable::<C, RIGHTWARD>(cell.cast(), limit.cast(), plan).cast()
    }
}

/// Lanes as wide as a cell. Every method is unsafe only in needing its instruction set.
trait Vector: Copy {
    unsafe fn splat(lanes: u32) -> Self;
    unsafe fn equal<C: Cell>(self, other: Self) -> Self;
    unsafe fn plus<C: Cell>(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    /// The top bit of each byte.
    unsafe fn bits(self) -> u64;

    /// A bit for each byte of a block whose lane equals `sought` in any of `BLOCKS` blocks, which
    /// start `advance` cells apart and must be readable.
    #[inline(always)]
    unsafe fn find<C: Cell, const BLOCKS: usize>(
        block: *mut C,
        advance: isize,
        sought: Self,
    ) -> u64 {
        let mut found = 0;
        for part in 0..BLOCK_BYTES / size_of::<Self>() {
            // SAFETY: the caller vouches for the blocks and the instruction set.
            unsafe {
                let mut equal = block.cast::<Self>().add(part).read_unaligned().equal::<C>(sought);
                for later in 1..BLOCKS as isize {
                    let cells =
                        block.offset(later * advance).cast::<Self>().add(part).read_unaligned();
                    equal = equal.or(cells.equal::<C>(sought));
                }
                found |= equal.bits() << (part * size_of::<Self>());
            }
        }
        found
    }

    /// The block must be writable.
    #[inline(always)]
    unsafe fn add_block<C: Cell>(block: *mut C, gains: &[u8; BLOCK_BYTES]) {
        for part in 0..BLOCK_BYTES / size_of::<Self>() {
            // SAFETY: the caller vouches for the block and the instruction set.
            unsafe {
                let gains = gains.as_ptr().cast::<Self>().add(part).read_unaligned();
                let place = block.cast::<Self>().add(part);
                place.write_unaligned(place.read_unaligned().plus::<C>(gains));
            }
        }
    }
}

macro_rules! vector {
    ($vector:ty, $splat:ident, $or:ident, $bits:ident, [$($width:ident: $equal:ident $add:ident),*]) => {
        // SAFETY: in each method, the caller vouches for the instruction set.
        impl Vector for $vector {
            #[inline(always)]
            unsafe fn splat(lanes: u32) -> Self {
                unsafe { $splat(lanes as i32) }
            }

            #[inline(always)]
            unsafe fn equal<C: Cell>(self, other: Self) -> Self {
                unsafe { match C::WIDTH { $(Width::$width => $equal(self, other)),* } }
            }

            #[inline(always)]
            unsafe fn plus<C: Cell>(self, other: Self) -> Self {
                unsafe { match C::WIDTH { $(Width::$width => $add(self, other)),* } }
            }

            #[inline(always)]
            unsafe fn or(self, other: Self) -> Self {
                unsafe { $or(self, other) }
            }

            #[inline(always)]
            unsafe fn bits(self) -> u64 {
                u64::from(unsafe { $bits(self) } as u32)
            }
        }
    };
}

vector!(__m128i, _mm_set1_epi32, _mm_or_si128, _mm_movemask_epi8, [
    W8: _mm_cmpeq_epi8 _mm_add_epi8,
    W16: _mm_cmpeq_epi16 _mm_add_epi16,
    W32: _mm_cmpeq_epi32 _mm_add_epi32
]);
vector!(__m256i, _mm256_set1_epi32, _mm256_or_si256, _mm256_movemask_epi8, [
    W8: _mm256_cmpeq_epi8 _mm256_add_epi8,
    W16: _mm256_cmpeq_epi16 _mm256_add_epi16,
    W32: _mm256_cmpeq_epi32 _mm256_add_epi32
]);
