//! Lanes as a plain array.

use super::{Vector, Words, binary};
use std::array::from_fn;

impl Words for u32 {
    const LANES: usize = 1;
    type Wide = u64;

    binary!(add = u32::wrapping_add, sub = u32::wrapping_sub);
    binary!(min = Ord::min, mul_low = u32::wrapping_mul);

    #[inline(always)]
    unsafe fn splat(value: u32) -> Self {
        value
    }
    #[inline(always)]
    unsafe fn wide_zero() -> u64 {
        0
    }
    #[inline(always)]
    unsafe fn mul_add(self, other: Self, sum: u64) -> u64 {
        sum.wrapping_add(u64::from(self) * u64::from(other))
    }
    #[inline(always)]
    unsafe fn add_wide(a: Self::Wide, b: Self::Wide) -> Self::Wide {
        a.wrapping_add(b)
    }
    #[inline(always)]
    unsafe fn fold(sum: u64, bound: Self) -> u64 {
        sum.min(sum.wrapping_sub(u64::from(bound) << 32))
    }
    #[inline(always)]
    unsafe fn split(sum: u64) -> (Self, Self) {
        ((sum >> 32) as u32, sum as u32)
    }
}

impl<const N: usize> Vector for [u32; N] {
    #[inline(always)]
    unsafe fn reverse(self) -> Self {
        from_fn(|i| self[N - 1 - i])
    }
    #[inline(always)]
    unsafe fn zip<const K: usize>(self, other: Self) -> (Self, Self) {
        let both = [self, other];
        (from_fn(|i| both[i % 2][i / 2]), from_fn(|i| both[i % 2][(N + i) / 2]))
    }
    #[inline(always)]
    unsafe fn unzip<const K: usize>(self, other: Self) -> (Self, Self) {
        let lane = |i: usize| [self, other][i / N][i % N];
        (from_fn(|i| lane(2 * i)), from_fn(|i| lane(2 * i + 1)))
    }
    #[inline(always)]
    unsafe fn spread<const K: usize>(from: *const u32) -> Self {
        from_fn(|i| *from.add(i % K))
    }
}
