//! Sixteen lanes on AVX-512F, in the same lane order as the portable vector.

use super::{Vector, Words, binary};
use std::arch::asm;
use std::arch::x86_64::*;

/// The mask of the even lanes, hidden from the compiler. It would turn a shuffle under a known mask
/// into a general permutation, which takes twice as long.
#[inline(always)]
fn even_lanes() -> __mmask16 {
    let mut mask = 0x5555;
    // SAFETY: this is no instruction.
    unsafe { asm!("/* {:x} */", inout(reg) mask, options(pure, nomem, nostack, preserves_flags)) };
    mask
}

/// Each odd lane, also in the even lane before it.
///
/// # Safety
/// The processor has AVX-512F.
#[inline(always)]
unsafe fn odd(a: __m512i) -> __m512i {
    _mm512_shuffle_epi32::<0xF5>(a)
}

/// Picks lanes from the 32 of `a` and `b`.
///
/// # Safety
/// The processor has AVX-512F.
#[inline(always)]
unsafe fn pick(a: __m512i, b: __m512i, lanes: [u32; 16]) -> __m512i {
    _mm512_permutex2var_epi32(a, __m512i::load(&lanes, 0), b)
}

impl Words for __m512i {
    const LANES: usize = 16;
    /// The sums of the even lanes and of the odd lanes.
    type Wide = (Self, Self);

    binary!(add = _mm512_add_epi32, sub = _mm512_sub_epi32, min = _mm512_min_epu32);
    binary!(mul_low = _mm512_mullo_epi32);

    #[inline(always)]
    unsafe fn splat(value: u32) -> Self {
        _mm512_set1_epi32(value as i32)
    }
    #[inline(always)]
    unsafe fn wide_zero() -> Self::Wide {
        (Self::splat(0), Self::splat(0))
    }
    #[inline(always)]
    unsafe fn mul_add(self, other: Self, (evens, odds): Self::Wide) -> Self::Wide {
        (
            _mm512_add_epi64(evens, _mm512_mul_epu32(self, other)),
            _mm512_add_epi64(odds, _mm512_mul_epu32(odd(self), odd(other))),
        )
    }
    #[inline(always)]
    unsafe fn add_wide(a: Self::Wide, b: Self::Wide) -> Self::Wide {
        (_mm512_add_epi64(a.0, b.0), _mm512_add_epi64(a.1, b.1))
    }
    #[inline(always)]
    unsafe fn fold(sum: Self::Wide, bound: Self) -> Self::Wide {
        let bound = _mm512_slli_epi64::<32>(bound);
        (sum.0.min(sum.0.sub(bound)), sum.1.min(sum.1.sub(bound)))
    }
    #[inline(always)]
    unsafe fn split((evens, odds): Self::Wide) -> (Self, Self) {
        (
            _mm512_mask_shuffle_epi32::<0xF5>(odds, even_lanes(), evens),
            _mm512_mask_shuffle_epi32::<0xA0>(evens, !even_lanes(), odds),
        )
    }
}

impl Vector for __m512i {
    #[inline(always)]
    unsafe fn slide(self, next: Self, factor: Self, (evens, odds): Self::Wide) -> Self::Wide {
        (
            _mm512_add_epi64(evens, _mm512_mul_epu32(self, factor)),
            _mm512_add_epi64(odds, _mm512_mul_epu32(next, factor)),
        )
    }
    #[inline(always)]
    unsafe fn reverse(self) -> Self {
        pick(self, self, [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0])
    }
    #[inline(always)]
    unsafe fn zip<const K: usize>(self, other: Self) -> (Self, Self) {
        (
            pick(self, other, [0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23]),
            pick(self, other, [8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31]),
        )
    }
    #[inline(always)]
    unsafe fn unzip<const K: usize>(self, other: Self) -> (Self, Self) {
        (
            pick(self, other, [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30]),
            pick(self, other, [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31]),
        )
    }
    #[inline(always)]
    unsafe fn spread<const K: usize>(from: *const u32) -> Self {
        match K {
            2 => _mm512_set1_epi64(from.cast::<i64>().read_unaligned()),
            4 => _mm512_broadcast_i32x4(_mm_loadu_si128(from.cast())),
            8 => _mm512_broadcast_i64x4(_mm256_loadu_si256(from.cast())),
            _ => from.cast::<Self>().read_unaligned(),
        }
    }
    #[inline(always)]
    unsafe fn prefetch(address: *const u32) {
        __m256i::prefetch(address);
    }
}
