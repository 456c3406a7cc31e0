//! What a scan does with a block of 64 bytes, in vectors of each width that x86-64 has.

use std::arch::x86_64::*;

use tapesmith_passes::brainfuck::dialect::Width;

use super::BLOCK_BYTES;
use crate::cell::Cell;

/// Lanes as wide as a cell. Every method is unsafe only in needing its instruction set.
pub trait Vector: Copy {
    unsafe fn splat(lanes: u32) -> Self;
    unsafe fn plus<C: Cell>(self, other: Self) -> Self;
    /// A comparison, which only the next two methods can read.
    unsafe fn equal<C: Cell>(self, other: Self) -> Self;
    unsafe fn or<C: Cell>(self, other: Self) -> Self;
    /// A bit for each byte. That of a lane's first byte says whether the comparison holds there.
    unsafe fn bits<C: Cell>(self) -> u64;

    /// The [`Self::bits`] of the lanes that equal `sought` in any of `BLOCKS` blocks, which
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
                    equal = equal.or::<C>(cells.equal::<C>(sought));
                }
                found |= equal.bits::<C>() << (part * size_of::<Self>());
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
            unsafe fn or<C: Cell>(self, other: Self) -> Self {
                unsafe { $or(self, other) }
            }

            #[inline(always)]
            unsafe fn bits<C: Cell>(self) -> u64 {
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

/// A comparison is zero where the lanes are equal. That was faster than joining masks.
// SAFETY: in each method, the caller vouches for the instruction set.
impl Vector for __m512i {
    #[inline(always)]
    unsafe fn splat(lanes: u32) -> Self {
        unsafe { _mm512_set1_epi32(lanes as i32) }
    }

    #[inline(always)]
    unsafe fn plus<C: Cell>(self, other: Self) -> Self {
        unsafe {
            match C::WIDTH {
                Width::W8 => _mm512_add_epi8(self, other),
                Width::W16 => _mm512_add_epi16(self, other),
                Width::W32 => _mm512_add_epi32(self, other),
            }
        }
    }

    #[inline(always)]
    unsafe fn equal<C: Cell>(self, other: Self) -> Self {
        unsafe { _mm512_xor_si512(self, other) }
    }

    #[inline(always)]
    unsafe fn or<C: Cell>(self, other: Self) -> Self {
        unsafe {
            match C::WIDTH {
                Width::W8 => _mm512_min_epu8(self, other),
                Width::W16 => _mm512_min_epu16(self, other),
                Width::W32 => _mm512_min_epu32(self, other),
            }
        }
    }

    #[inline(always)]
    unsafe fn bits<C: Cell>(self) -> u64 {
        let zero_bytes = unsafe { _mm512_testn_epi8_mask(self, self) };
        (0..size_of::<C>()).fold(u64::MAX, |all, byte| all & zero_bytes >> byte)
    }
}
