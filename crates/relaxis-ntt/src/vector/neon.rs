//! Four lanes on NEON, in the same lane order as the portable vector.

use super::{Vector, Words, binary};
use std::arch::aarch64::*;

impl Words for uint32x4_t {
    const LANES: usize = 4;
    /// The sums of the first two lanes and of the last two.
    type Wide = (uint64x2_t, uint64x2_t);

    binary!(add = vaddq_u32, sub = vsubq_u32, min = vminq_u32, mul_low = vmulq_u32);

    #[inline(always)]
    unsafe fn splat(value: u32) -> Self {
        vdupq_n_u32(value)
    }
    #[inline(always)]
    unsafe fn wide_zero() -> Self::Wide {
        (vdupq_n_u64(0), vdupq_n_u64(0))
    }
    #[inline(always)]
    unsafe fn mul_add(self, other: Self, (first, last): Self::Wide) -> Self::Wide {
        (
            vmlal_u32(first, vget_low_u32(self), vget_low_u32(other)),
            vmlal_high_u32(last, self, other),
        )
    }
    #[inline(always)]
    unsafe fn add_wide(a: Self::Wide, b: Self::Wide) -> Self::Wide {
        (vaddq_u64(a.0, b.0), vaddq_u64(a.1, b.1))
    }
    #[inline(always)]
    unsafe fn fold(sum: Self::Wide, bound: Self) -> Self::Wide {
        let bound = vzip1q_u32(Self::splat(0), bound);
        let fold = |half: uint64x2_t| {
            let words = vreinterpretq_u32_u64(half);
            vreinterpretq_u64_u32(words.min(words.sub(bound)))
        };
        (fold(sum.0), fold(sum.1))
    }
    #[inline(always)]
    unsafe fn split((first, last): Self::Wide) -> (Self, Self) {
        let (low, high) = vreinterpretq_u32_u64(first).unzip::<4>(vreinterpretq_u32_u64(last));
        (high, low)
    }
}

impl Vector for uint32x4_t {
    #[inline(always)]
    unsafe fn reverse(self) -> Self {
        let swapped = vrev64q_u32(self);
        vextq_u32::<2>(swapped, swapped)
    }
    #[inline(always)]
    unsafe fn zip<const K: usize>(self, other: Self) -> (Self, Self) {
        (vzip1q_u32(self, other), vzip2q_u32(self, other))
    }
    #[inline(always)]
    unsafe fn unzip<const K: usize>(self, other: Self) -> (Self, Self) {
        (vuzp1q_u32(self, other), vuzp2q_u32(self, other))
    }
    #[inline(always)]
    unsafe fn spread<const K: usize>(from: *const u32) -> Self {
        if K == 2 {
            vcombine_u32(vld1_u32(from), vld1_u32(from))
        } else {
            from.cast::<Self>().read_unaligned()
        }
    }
}
