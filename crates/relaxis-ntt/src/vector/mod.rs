//! The few primitives that the kernels need from a processor.
//!
//! A type is *supported* if this processor has its instruction set.
#![allow(unsafe_op_in_unsafe_fn)]

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
#[cfg(all(target_arch = "x86_64", not(no_avx512)))]
pub(crate) mod avx512;
#[cfg(target_arch = "aarch64")]
pub(crate) mod neon;
pub(crate) mod portable;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
pub(crate) mod simd128;

/// `LANES` unsigned 32-bit integers, with wrapping arithmetic lane by lane.
///
/// An array of them is one too. Its operations come out side by side, which hides their latency.
pub(crate) trait Words: Copy {
    const LANES: usize;
    /// `LANES` 64-bit sums.
    type Wide: Copy;

    /// # Safety
    /// The type is supported.
    unsafe fn splat(value: u32) -> Self;
    /// # Safety
    /// The type is supported.
    unsafe fn add(self, other: Self) -> Self;
    /// # Safety
    /// The type is supported.
    unsafe fn sub(self, other: Self) -> Self;
    /// # Safety
    /// The type is supported.
    unsafe fn min(self, other: Self) -> Self;
    /// # Safety
    /// The type is supported.
    unsafe fn mul_low(self, other: Self) -> Self;
    /// # Safety
    /// The type is supported.
    unsafe fn wide_zero() -> Self::Wide;
    /// # Safety
    /// The type is supported.
    unsafe fn mul_add(self, other: Self, sum: Self::Wide) -> Self::Wide;
    /// # Safety
    /// The type is supported.
    unsafe fn add_wide(a: Self::Wide, b: Self::Wide) -> Self::Wide;
    /// Takes `bound`, the same in all lanes, from each high word that reaches it.
    ///
    /// # Safety
    /// The type is supported.
    unsafe fn fold(sum: Self::Wide, bound: Self) -> Self::Wide;
    /// The high and the low words.
    ///
    /// # Safety
    /// The type is supported.
    unsafe fn split(sum: Self::Wide) -> (Self, Self);

    /// # Safety
    /// The type is supported.
    #[inline(always)]
    unsafe fn mul_high(self, other: Self) -> Self {
        Self::split(self.mul_add(other, Self::wide_zero())).0
    }

    /// # Safety
    /// The type is supported, and `from` has `LANES` words from `at` on.
    #[inline(always)]
    unsafe fn load(from: &[u32], at: usize) -> Self {
        debug_assert!(at.wrapping_add(Self::LANES) <= from.len());
        (*from.as_ptr().wrapping_add(at).cast::<Unaligned<Self>>()).0
    }

    /// # Safety
    /// The type is supported, and `to` has `LANES` words from `at` on.
    #[inline(always)]
    unsafe fn store(self, to: &mut [u32], at: usize) {
        debug_assert!(at.wrapping_add(Self::LANES) <= to.len());
        (*to.as_mut_ptr().wrapping_add(at).cast::<Unaligned<Self>>()).0 = self;
    }
}

/// Words at any address. The checks in `read_unaligned` make a debug build slow to compile.
#[repr(C, packed)]
pub(crate) struct Unaligned<W>(pub W);

/// One register, whose lanes can also be exchanged.
pub(crate) trait Vector: Words {
    /// # Safety
    /// The type is supported.
    unsafe fn reverse(self) -> Self;

    /// Two vectors hold `K` blocks, the even ones in `self` and the odd ones in `other`. Returns
    /// the lower and the upper halves of all blocks, in matching lanes. It is called with
    /// K = 2, 4, …, `LANES` in turn, each time on the halves that it returned before.
    ///
    /// # Safety
    /// The type is supported.
    unsafe fn zip<const K: usize>(self, other: Self) -> (Self, Self);

    /// The inverse of [`Vector::zip`].
    ///
    /// # Safety
    /// The type is supported.
    unsafe fn unzip<const K: usize>(self, other: Self) -> (Self, Self);

    /// The even and the odd words of two vectors in a row.
    ///
    /// # Safety
    /// The type is supported.
    #[inline(always)]
    unsafe fn deal(self, other: Self) -> (Self, Self) {
        self.unzip::<4>(other)
    }

    /// Gives each lane the one of `K` values that belongs to its block after `zip::<K>`.
    ///
    /// # Safety
    /// The type is supported, K ≤ `LANES`, and `from` is valid for K words.
    unsafe fn spread<const K: usize>(from: *const u32) -> Self;

    /// [`Words::mul_add`] by a `factor` that is the same in all lanes. `next` was loaded one word
    /// after `self`, which spares x86 a shuffle.
    ///
    /// # Safety
    /// The type is supported.
    #[inline(always)]
    unsafe fn slide(self, _next: Self, factor: Self, sum: Self::Wide) -> Self::Wide {
        self.mul_add(factor, sum)
    }

    /// Hints that an address, valid or not, will be read soon.
    ///
    /// # Safety
    /// The type is supported.
    #[inline(always)]
    unsafe fn prefetch(_address: *const u32) {}
}

/// The array of `$value` for each `$index` below `$count`. A closure would be compiled without
/// its caller's instruction set. The values are plain integers or vectors, for which zero is valid.
macro_rules! each {
    ($index:ident < $count:expr => $value:expr) => {{
        let (mut all, mut $index) = ([const { std::mem::zeroed() }; $count], 0usize);
        while $index < $count {
            all[$index] = $value;
            $index = $index.wrapping_add(1);
        }
        all
    }};
}
pub(crate) use each;

/// Defines the methods that are one function of two vectors.
macro_rules! binary {
    ($($name:ident = $function:path),*) => {$(
        #[inline(always)]
        unsafe fn $name(self, other: Self) -> Self {
            $function(self, other)
        }
    )*};
}
use binary;

/// Defines the methods of an array that are the same method of each element.
macro_rules! elementwise {
    ($($name:ident),*) => {$(
        #[inline(always)]
        unsafe fn $name(self, other: Self) -> Self {
            each!(i < N => self[i].$name(other[i]))
        }
    )*};
}

impl<W: Words, const N: usize> Words for [W; N] {
    const LANES: usize = N * W::LANES;
    type Wide = [W::Wide; N];

    elementwise!(add, sub, min, mul_low);

    #[inline(always)]
    unsafe fn splat(value: u32) -> Self {
        [W::splat(value); N]
    }
    #[inline(always)]
    unsafe fn wide_zero() -> Self::Wide {
        [W::wide_zero(); N]
    }
    #[inline(always)]
    unsafe fn mul_add(self, other: Self, sum: Self::Wide) -> Self::Wide {
        each!(i < N => self[i].mul_add(other[i], sum[i]))
    }
    #[inline(always)]
    unsafe fn add_wide(a: Self::Wide, b: Self::Wide) -> Self::Wide {
        each!(i < N => W::add_wide(a[i], b[i]))
    }
    #[inline(always)]
    unsafe fn fold(sum: Self::Wide, bound: Self) -> Self::Wide {
        each!(i < N => W::fold(sum[i], bound[i]))
    }
    #[inline(always)]
    unsafe fn split(sum: Self::Wide) -> (Self, Self) {
        (each!(i < N => W::split(sum[i]).0), each!(i < N => W::split(sum[i]).1))
    }
}
