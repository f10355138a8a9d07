//! Eight lanes on AVX2.

use super::{Vector, Words, binary};
use std::arch::asm;
use std::arch::x86_64::*;

/// The 64-bit products of the even lanes. The compiler sees the intrinsic as a masked 64-bit
/// multiplication, and emits three multiplications once it has moved a mask out of a loop.
///
/// # Safety
/// The processor has AVX2.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn mul_even(a: __m256i, b: __m256i) -> __m256i {
    let wide;
    asm!("vpmuludq {}, {}, {}", lateout(ymm_reg) wide, in(ymm_reg) a, in(ymm_reg) b,
        options(pure, nomem, nostack, preserves_flags));
    wide
}

/// Each odd lane, also in the even lane before it.
///
/// # Safety
/// The processor has AVX2.
#[inline(always)]
unsafe fn odd(a: __m256i) -> __m256i {
    _mm256_shuffle_epi32::<0xF5>(a)
}

impl Words for __m256i {
    const LANES: usize = 8;
    /// The sums of the even lanes and of the odd lanes.
    type Wide = (Self, Self);

    binary!(add = _mm256_add_epi32, sub = _mm256_sub_epi32, min = _mm256_min_epu32);
    binary!(mul_low = _mm256_mullo_epi32);

    #[inline(always)]
    unsafe fn splat(value: u32) -> Self {
        _mm256_set1_epi32(value as i32)
    }
    #[inline(always)]
    unsafe fn wide_zero() -> Self::Wide {
        (Self::splat(0), Self::splat(0))
    }
    #[inline(always)]
    unsafe fn mul_add(self, other: Self, (evens, odds): Self::Wide) -> Self::Wide {
        (
            _mm256_add_epi64(evens, mul_even(self, other)),
            _mm256_add_epi64(odds, mul_even(odd(self), odd(other))),
        )
    }
    #[inline(always)]
    unsafe fn add_wide(a: Self::Wide, b: Self::Wide) -> Self::Wide {
        (_mm256_add_epi64(a.0, b.0), _mm256_add_epi64(a.1, b.1))
    }
    #[inline(always)]
    unsafe fn fold(sum: Self::Wide, bound: Self) -> Self::Wide {
        let bound = _mm256_slli_epi64::<32>(bound);
        (sum.0.min(sum.0.sub(bound)), sum.1.min(sum.1.sub(bound)))
    }
    #[inline(always)]
    unsafe fn split((evens, odds): Self::Wide) -> (Self, Self) {
        (
            _mm256_blend_epi32::<0xAA>(odd(evens), odds),
            _mm256_blend_epi32::<0xAA>(evens, _mm256_shuffle_epi32::<0xA0>(odds)),
        )
    }
}

impl Vector for __m256i {
    #[inline(always)]
    unsafe fn slide(self, next: Self, factor: Self, (evens, odds): Self::Wide) -> Self::Wide {
        (
            _mm256_add_epi64(evens, mul_even(self, factor)),
            _mm256_add_epi64(odds, mul_even(next, factor)),
        )
    }
    #[inline(always)]
    unsafe fn reverse(self) -> Self {
        _mm256_permutevar8x32_epi32(self, _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0))
    }
    // Only the first exchange crosses the 128-bit halves, which is the slow kind of shuffle.
    #[inline(always)]
    unsafe fn zip<const K: usize>(self, other: Self) -> (Self, Self) {
        if K == 2 {
            (
                _mm256_permute2x128_si256::<0x20>(self, other),
                _mm256_permute2x128_si256::<0x31>(self, other),
            )
        } else {
            (_mm256_unpacklo_epi32(self, other), _mm256_unpackhi_epi32(self, other))
        }
    }
    #[inline(always)]
    unsafe fn unzip<const K: usize>(self, other: Self) -> (Self, Self) {
        if K == 2 {
            return self.zip::<2>(other);
        }
        let (a, b) = (_mm256_castsi256_ps(self), _mm256_castsi256_ps(other));
        (
            _mm256_castps_si256(_mm256_shuffle_ps::<0x88>(a, b)),
            _mm256_castps_si256(_mm256_shuffle_ps::<0xDD>(a, b)),
        )
    }
    #[inline(always)]
    unsafe fn deal(self, other: Self) -> (Self, Self) {
        let (low, high) = self.zip::<2>(other);
        low.unzip::<4>(high)
    }
    #[inline(always)]
    unsafe fn spread<const K: usize>(from: *const u32) -> Self {
        let pair = |at: usize| from.add(at).cast::<i64>().read_unaligned();
        match K {
            2 => blend_halves(Self::splat(*from), Self::splat(*from.add(1))),
            4 => blend_halves(_mm256_set1_epi64x(pair(0)), _mm256_set1_epi64x(pair(2))),
            _ => from.cast::<Self>().read_unaligned(),
        }
    }
    #[inline(always)]
    unsafe fn prefetch(address: *const u32) {
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
}

/// The low half of `a` and the high half of `b`. Left to the compiler, two broadcasts from memory
/// and this blend become shuffles across the halves.
///
/// # Safety
/// The processor has AVX2.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn blend_halves(a: __m256i, b: __m256i) -> __m256i {
    let blend;
    asm!("vpblendd {}, {}, {}, 0xF0", lateout(ymm_reg) blend, in(ymm_reg) a, in(ymm_reg) b,
        options(pure, nomem, nostack, preserves_flags));
    blend
}
