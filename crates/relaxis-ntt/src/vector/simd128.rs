//! Four lanes on WebAssembly's SIMD128, in the same lane order as the portable vector.

use super::{Vector, Words, binary};
use std::arch::wasm32::*;

impl Words for v128 {
    const LANES: usize = 4;
    /// The sums of the first two lanes and of the last two.
    type Wide = (v128, v128);

    binary!(add = u32x4_add, sub = u32x4_sub, min = u32x4_min, mul_low = u32x4_mul);

    #[inline(always)]
    unsafe fn splat(value: u32) -> Self {
        u32x4_splat(value)
    }
    #[inline(always)]
    unsafe fn wide_zero() -> Self::Wide {
        (u64x2_splat(0), u64x2_splat(0))
    }
    #[inline(always)]
    unsafe fn mul_add(self, other: Self, sum: Self::Wide) -> Self::Wide {
        let first = u64x2_extmul_low_u32x4(self, other);
        Self::add_wide(sum, (first, u64x2_extmul_high_u32x4(self, other)))
    }
    #[inline(always)]
    unsafe fn add_wide(a: Self::Wide, b: Self::Wide) -> Self::Wide {
        (u64x2_add(a.0, b.0), u64x2_add(a.1, b.1))
    }
    #[inline(always)]
    unsafe fn fold(sum: Self::Wide, bound: Self) -> Self::Wide {
        let bound = u64x2_shl(bound, 32);
        (sum.0.min(sum.0.sub(bound)), sum.1.min(sum.1.sub(bound)))
    }
    #[inline(always)]
    unsafe fn split((first, last): Self::Wide) -> (Self, Self) {
        let (low, high) = first.unzip::<4>(last);
        (high, low)
    }
}

impl Vector for v128 {
    #[inline(always)]
    unsafe fn reverse(self) -> Self {
        u32x4_shuffle::<3, 2, 1, 0>(self, self)
    }
    #[inline(always)]
    unsafe fn zip<const K: usize>(self, other: Self) -> (Self, Self) {
        (u32x4_shuffle::<0, 4, 1, 5>(self, other), u32x4_shuffle::<2, 6, 3, 7>(self, other))
    }
    #[inline(always)]
    unsafe fn unzip<const K: usize>(self, other: Self) -> (Self, Self) {
        (u32x4_shuffle::<0, 2, 4, 6>(self, other), u32x4_shuffle::<1, 3, 5, 7>(self, other))
    }
    #[inline(always)]
    unsafe fn spread<const K: usize>(from: *const u32) -> Self {
        if K == 2 { v128_load64_splat(from.cast()) } else { v128_load(from.cast()) }
    }
}
