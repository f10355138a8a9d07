//! Lanes as a plain array.

use super::Vector;
use std::array::from_fn;

impl<const N: usize> Vector for [u32; N] {
    const LANES: usize = N;
    type Wide = [u64; N];

    #[inline(always)]
    unsafe fn splat(value: u32) -> Self {
        [value; N]
    }
    #[inline(always)]
    unsafe fn load(from: *const u32) -> Self {
        from.cast::<Self>().read()
    }
    #[inline(always)]
    unsafe fn store(self, to: *mut u32) {
        to.cast::<Self>().write(self);
    }
    #[inline(always)]
    unsafe fn add(self, other: Self) -> Self {
        from_fn(|i| self[i].wrapping_add(other[i]))
    }
    #[inline(always)]
    unsafe fn sub(self, other: Self) -> Self {
        from_fn(|i| self[i].wrapping_sub(other[i]))
    }
    #[inline(always)]
    unsafe fn min(self, other: Self) -> Self {
        from_fn(|i| Ord::min(self[i], other[i]))
    }
    #[inline(always)]
    unsafe fn mul_low(self, other: Self) -> Self {
        from_fn(|i| self[i].wrapping_mul(other[i]))
    }
    #[inline(always)]
    unsafe fn mul_high(self, other: Self) -> Self {
        Self::split(self.mul_add(other, [0; N])).0
    }
    #[inline(always)]
    unsafe fn reverse(self) -> Self {
        from_fn(|i| self[N - 1 - i])
    }
    #[inline(always)]
    unsafe fn wide_zero() -> Self::Wide {
        [0; N]
    }
    #[inline(always)]
    unsafe fn mul_add(self, other: Self, sum: Self::Wide) -> Self::Wide {
        from_fn(|i| sum[i].wrapping_add(u64::from(self[i]) * u64::from(other[i])))
    }
    #[inline(always)]
    unsafe fn fold(sum: Self::Wide, bound: Self) -> Self::Wide {
        from_fn(|i| sum[i].min(sum[i].wrapping_sub(u64::from(bound[i]) << 32)))
    }
    #[inline(always)]
    unsafe fn split(sum: Self::Wide) -> (Self, Self) {
        (from_fn(|i| (sum[i] >> 32) as u32), from_fn(|i| sum[i] as u32))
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
