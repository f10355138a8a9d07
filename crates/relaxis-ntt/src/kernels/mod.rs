//! The inner loops, each written once over [`Vector`].
//!
//! A modulus m is at most 2³⁰, so values may stay below 4m between reductions. Ranges decide only
//! whether a result is right; the stated lengths are what memory safety depends on.
#![allow(unsafe_op_in_unsafe_fn)]

mod forward;
mod inverse;
mod pointwise;
mod sums;

pub(crate) use forward::{descend, split_top};
pub(crate) use inverse::{add_reversed, ascend, merge_top};
pub(crate) use pointwise::{join, subtract_scale};
pub(crate) use sums::{SUM_TERMS, add_middle, multiply, sum_products};

use crate::vector::Vector;

/// The largest modulus for which 4m − 1 fits a word.
pub(crate) const LAZY_LIMIT: u32 = 1 << 30;

/// How many pairs of vectors go through the layers inside a vector together, to hide latency.
const PAIRS: usize = 4;

/// The shortest transform, in vectors.
pub(crate) const MIN_VECTORS: usize = 2 * PAIRS;

/// A residue w with ⌊w·2³² / m⌋, for Shoup's multiplication.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Factor<V = u32> {
    pub value: V,
    pub quotient: V,
}

impl Factor {
    pub fn new(value: u32, modulus: u32) -> Self {
        Self { value, quotient: ((u64::from(value) << 32) / u64::from(modulus)) as u32 }
    }

    /// Any word → [0, 2m), as [`Lanes::mul`], for loops that the compiler vectorises.
    #[inline(always)]
    pub fn times(self, x: u32, modulus: u32) -> u32 {
        // SAFETY: a portable vector needs no instruction set.
        unsafe { Lanes::<[u32; 1]>::new(modulus).mul([x], self.splat())[0] }
    }

    #[inline(always)]
    unsafe fn splat<V: Vector>(self) -> Factor<V> {
        Factor { value: V::splat(self.value), quotient: V::splat(self.quotient) }
    }
}

/// The prime, and the root by which each block of a layer is split: a transform of length n
/// reads the first n/2.
#[derive(Clone, Copy)]
pub(crate) struct Roots<'a> {
    pub prime: u32,
    pub table: Factor<&'a [u32]>,
}

impl Roots<'_> {
    #[inline(always)]
    unsafe fn splat<V: Vector>(&self, block: usize) -> Factor<V> {
        let Factor { value, quotient } = self.table;
        Factor { value: *value.get_unchecked(block), quotient: *quotient.get_unchecked(block) }
            .splat()
    }

    /// The roots of `K` blocks in a row, laid out as after [`Vector::zip`].
    #[inline(always)]
    unsafe fn spread<V: Vector, const K: usize>(&self, first: usize) -> Factor<V> {
        Factor {
            value: V::spread::<K>(self.table.value.as_ptr().add(first)),
            quotient: V::spread::<K>(self.table.quotient.as_ptr().add(first)),
        }
    }
}

/// One step of a depth-first walk over a part of a transform. All lengths are powers of two.
#[derive(Clone, Copy)]
pub(crate) struct Chunk {
    /// Where the part lies in the transform.
    pub part_start: usize,
    /// The length of the part's blocks at the top: a quarter of the transform.
    pub block: usize,
    /// Where the chunk lies in the part: a multiple of `length`.
    pub start: usize,
    /// At least [`MIN_VECTORS`] vectors.
    pub length: usize,
}

/// Lazy arithmetic modulo m in every lane.
#[derive(Clone, Copy)]
struct Lanes<V> {
    m: V,
    twice: V,
}

impl<V: Vector> Lanes<V> {
    #[inline(always)]
    unsafe fn new(modulus: u32) -> Self {
        Self { m: V::splat(modulus), twice: V::splat(2 * modulus) }
    }

    /// [0, 4m) → [0, 2m). A wrapped difference is large, so the minimum picks the right one.
    #[inline(always)]
    unsafe fn halve(self, a: V) -> V {
        a.min(a.sub(self.twice))
    }

    /// [0, 2m) → [0, m).
    #[inline(always)]
    unsafe fn finish(self, a: V) -> V {
        a.min(a.sub(self.m))
    }

    /// [0, 2m)² → [0, 2m).
    #[inline(always)]
    unsafe fn add(self, a: V, b: V) -> V {
        self.halve(a.add(b))
    }

    /// [0, 2m)² → [0, 2m).
    #[inline(always)]
    unsafe fn sub(self, a: V, b: V) -> V {
        let difference = a.sub(b);
        difference.min(difference.add(self.twice))
    }

    /// [0, 2m)² → (0, 4m).
    #[inline(always)]
    unsafe fn sub_lazy(self, a: V, b: V) -> V {
        a.add(self.twice).sub(b)
    }

    /// Any word → [0, 2m): the estimated quotient is the true one or one less.
    #[inline(always)]
    unsafe fn mul(self, a: V, w: Factor<V>) -> V {
        a.mul_low(w.value).sub(a.mul_high(w.quotient).mul_low(self.m))
    }
}

#[inline(always)]
unsafe fn load_four<V: Vector>(from: *const u32, stride: usize) -> [V; 4] {
    [
        V::load(from),
        V::load(from.add(stride)),
        V::load(from.add(2 * stride)),
        V::load(from.add(3 * stride)),
    ]
}

#[inline(always)]
unsafe fn store_four<V: Vector>(values: [V; 4], to: *mut u32, stride: usize) {
    for (i, value) in values.into_iter().enumerate() {
        value.store(to.add(i * stride));
    }
}

#[inline(always)]
unsafe fn load_pairs<V: Vector>(from: *const u32) -> [(V, V); PAIRS] {
    let ([a, b, c, d], [e, f, g, h]) =
        (load_four(from, 2 * V::LANES), load_four(from.add(V::LANES), 2 * V::LANES));
    [(a, e), (b, f), (c, g), (d, h)]
}
