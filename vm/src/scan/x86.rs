//! The scan routines for SSE2 and AVX2.

use std::arch::x86_64::*;

use tapesmith_passes::dialect::Width;

use super::{BLOCK_BYTES, Plan, Routine, portable};
use crate::cell::Cell;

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
    let Plan { round, lanes, advance, .. } = *plan;
    let parts = (0..BLOCK_BYTES).step_by(size_of::<V>());
    let last = BLOCK_BYTES - size_of::<C>();
    let last_start =
        if RIGHTWARD { limit.wrapping_byte_sub(last) } else { limit.wrapping_byte_add(last) };
    // SAFETY: a block is read only if it lies between the first cell and the limit. Its last stop
    // is then within the limit, so the next block starts at most one stride past it.
    unsafe {
        let sought = V::splat::<C>(round.arriving.wrapping_neg());
        if round.arriving != 0 {
            // The first cell has had its addition; taking it back makes it like all the others.
            *cell = (*cell).plus(round.arriving.wrapping_neg());
        }
        while if RIGHTWARD { cell <= last_start } else { cell >= last_start } {
            let block = if RIGHTWARD { cell } else { cell.byte_sub(last) };
            let mut found = 0;
            for part in parts.clone() {
                found |=
                    block.byte_add(part).cast::<V>().read_unaligned().equal::<C>(sought) << part;
            }
            found &= lanes;
            if found != 0 {
                let stop =
                    block.byte_add(
                        if RIGHTWARD { found.trailing_zeros() } else { found.ilog2() } as usize
                    );
                while ADDS && cell != stop {
                    *cell = (*cell).plus(round.leaving.wrapping_add(round.arriving));
                    cell = cell.offset(round.stride as isize);
                }
                if round.arriving != 0 {
                    *stop = C::ZERO;
                }
                return stop;
            }
            if ADDS {
                for part in parts.clone() {
                    let gains = plan.gains.as_ptr().add(part).cast::<V>().read_unaligned();
                    let place = block.byte_add(part).cast::<V>();
                    place.write_unaligned(place.read_unaligned().plus::<C>(gains));
                }
            }
            cell = cell.offset(advance);
        }
        *cell = (*cell).plus(round.arriving);
        portable::<C, RIGHTWARD>(cell.cast(), limit.cast(), plan).cast()
    }
}

/// Lanes as wide as a cell. Every method is unsafe only in needing its instruction set.
trait Vector: Copy {
    unsafe fn splat<C: Cell>(value: u32) -> Self;
    /// A bit for each byte of each lane that is equal.
    unsafe fn equal<C: Cell>(self, other: Self) -> u64;
    unsafe fn plus<C: Cell>(self, other: Self) -> Self;
}

macro_rules! vector {
    ($vector:ty, $splat:ident, $mask:ident, [$($width:ident: $equal:ident $add:ident),*]) => {
        impl Vector for $vector {
            #[inline(always)]
            unsafe fn splat<C: Cell>(value: u32) -> Self {
                let repeated = C::WIDTH.wrap(value) * (u32::MAX / C::WIDTH.mask());
                // SAFETY: the caller vouches for the instruction set.
                unsafe { $splat(repeated as i32) }
            }

            #[inline(always)]
            unsafe fn equal<C: Cell>(self, other: Self) -> u64 {
                // SAFETY: the caller vouches for the instruction set.
                u64::from(unsafe { $mask(match C::WIDTH { $(Width::$width => $equal(self, other)),* }) } as u32)
            }

            #[inline(always)]
            unsafe fn plus<C: Cell>(self, other: Self) -> Self {
                // SAFETY: the caller vouches for the instruction set.
                unsafe { match C::WIDTH { $(Width::$width => $add(self, other)),* } }
            }
        }
    };
}

vector!(__m128i, _mm_set1_epi32, _mm_movemask_epi8, [
    W8: _mm_cmpeq_epi8 _mm_add_epi8,
    W16: _mm_cmpeq_epi16 _mm_add_epi16,
    W32: _mm_cmpeq_epi32 _mm_add_epi32
]);
vector!(__m256i, _mm256_set1_epi32, _mm256_movemask_epi8, [
    W8: _mm256_cmpeq_epi8 _mm256_add_epi8,
    W16: _mm256_cmpeq_epi16 _mm256_add_epi16,
    W32: _mm256_cmpeq_epi32 _mm256_add_epi32
]);
