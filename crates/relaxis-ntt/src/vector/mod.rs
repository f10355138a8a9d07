//! The few primitives that the kernels need from a processor.
//!
//! Every function here is unsafe for one or two reasons only: the processor must have the
//! instruction set, and a pointer must be valid for the lanes that it names.
#![allow(unsafe_op_in_unsafe_fn)]

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
#[cfg(target_arch = "aarch64")]
pub(crate) mod neon;
pub(crate) mod portable;

/// `LANES` unsigned 32-bit integers, with wrapping arithmetic.
pub(crate) trait Vector: Copy {
    const LANES: usize;
    /// `LANES` 64-bit sums.
    type Wide: Copy;

    unsafe fn splat(value: u32) -> Self;
    unsafe fn load(from: *const u32) -> Self;
    unsafe fn store(self, to: *mut u32);
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn sub(self, other: Self) -> Self;
    unsafe fn min(self, other: Self) -> Self;
    unsafe fn mul_low(self, other: Self) -> Self;
    unsafe fn mul_high(self, other: Self) -> Self;
    unsafe fn reverse(self) -> Self;

    unsafe fn wide_zero() -> Self::Wide;
    unsafe fn mul_add(self, other: Self, sum: Self::Wide) -> Self::Wide;
    /// Takes `bound`, the same in all lanes, from each high word that reaches it.
    unsafe fn fold(sum: Self::Wide, bound: Self) -> Self::Wide;
    /// The high and the low words.
    unsafe fn split(sum: Self::Wide) -> (Self, Self);

    /// Two vectors hold `K` blocks, the even ones in `self` and the odd ones in `other`. Returns
    /// the lower and the upper halves of all blocks, in matching lanes. It is called with
    /// K = 2, 4, …, `LANES` in turn, each time on the halves that it returned before.
    unsafe fn zip<const K: usize>(self, other: Self) -> (Self, Self);
    /// The inverse of [`Vector::zip`].
    unsafe fn unzip<const K: usize>(self, other: Self) -> (Self, Self);
    /// Gives each lane the one of `K` values that belongs to its block after `zip::<K>`.
    unsafe fn spread<const K: usize>(from: *const u32) -> Self;

    /// Hints that an address, valid or not, will be read soon.
    #[inline(always)]
    unsafe fn prefetch(_address: *const u32) {}
}

/// Defines the methods that are one intrinsic on two vectors.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! binary {
    ($($name:ident = $intrinsic:ident),*) => {$(
        #[inline(always)]
        unsafe fn $name(self, other: Self) -> Self {
            $intrinsic(self, other)
        }
    )*};
}
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use binary;
