//! What a ring gives the products: short sums, and blocks as reusable spectra.

use super::Ring;
use super::digits::Digits;
use super::ledger::Ledger;
use super::split::{Demand, Split};
use std::sync::Arc;

/// The sizes at which a ring's ways of multiplying pay. All are powers of two.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Runs of this many outputs are finished one at a time by [`Blocks::dot`].
    pub leaf: usize,
    /// The smallest block worth a spectrum; below it [`Blocks::middle_direct`] is used.
    pub min_block: usize,
    /// The largest block that has a spectrum.
    pub max_block: usize,
    /// The ratio between block sizes of neighbouring levels.
    pub branching: usize,
}

/// Block arithmetic on elements `E`. This trait is private, and so seals `Ring`.
///
/// The unit of work is the middle product of a *block* `a` of `size` values and a *window* `w` of
/// `2·size` values: `out[t] = Σ a[i]·w[size + t − i]` for `t < size`. That is the upper half of
/// their cyclic product of length `2·size`.
pub(crate) trait Blocks<E> {
    /// A block or a window, ready to be multiplied. The default value holds nothing.
    type Spectrum: Default + Send + Sync;
    /// Working memory, reused between calls of any size.
    type Scratch: Default + Send + Sync;

    /// Whether arithmetic rounds, so that a zero may be computed as a small number.
    const ROUNDS: bool = false;

    /// Whether the elements are residues in words, for which a pass over many is cheap.
    const WORDS: bool = false;

    /// The sizes that suit this ring.
    fn tuning(&self) -> Tuning;

    /// Whether high powers of a variable are dropped. A zero may then stand for such a power, whose
    /// root or quotient is no zero.
    #[inline]
    fn is_truncated(&self) -> bool {
        false
    }

    /// Where decisions that rest on a value are recorded, if they are to be checked.
    #[inline]
    fn ledger(&self) -> Option<&Ledger> {
        None
    }

    /// The ring's own ways of keeping digits, if its numbers have only some.
    #[inline]
    fn digits(&self) -> Option<&dyn Digits<E>> {
        None
    }

    /// The largest block of which some thirty spectra fit the outer cache, if they are cheap to sum.
    fn cached_block(&self) -> usize {
        0
    }

    /// Whether `a` to the power `exponent` is small enough to compute.
    fn power_fits(&self, _a: &E, _exponent: u64) -> bool {
        true
    }

    /// `n` zeros, in memory that is not touched yet if that can be had.
    fn zeros(&self, n: usize) -> Vec<E>
    where
        Self: Ring<Elem = E>,
        E: Clone,
    {
        vec![self.zero(); n]
    }

    /// The bytes that an element holds elsewhere, if they can be told at once.
    fn heap(_value: &E) -> usize {
        0
    }

    /// Whether all values are in canonical form.
    fn are_reduced(&self, _values: &[E]) -> bool {
        true
    }

    /// Overwrites `out` with the first terms of `a`·`b`, if the ring beats blocks at that.
    fn try_product(&self, _a: &[E], _b: &[E], _out: &mut [E]) -> bool {
        false
    }

    /// Shows the ring to `visitor`, if its spectra are values at points.
    fn visit_pointwise<V: PointwiseVisitor<E>>(&self, _visitor: V) -> Option<V::Output> {
        None
    }

    /// The way to take elements apart for vector lanes, if there is one.
    fn lane_parts(&self, _demand: Demand) -> Option<Arc<dyn Split<E>>> {
        None
    }

    /// In a ring with lanes that rounds, the modulus of `value` or up to √2 times that.
    #[inline(always)]
    fn absolute(_value: &E) -> f64 {
        0.0
    }

    /// `start + Σ a[i]·b[n − 1 − i]` for two slices of one length `n`.
    fn dot(&self, start: &E, a: &[E], b: &[E]) -> E;

    /// `out[t] += Σ a[i]·w[a.len() + t − i]`, for `w.len() ≥ a.len() + out.len()`.
    fn middle_direct(&self, a: &[E], w: &[E], out: &mut [E]) {
        for (t, sum) in out.iter_mut().enumerate() {
            *sum = self.dot(sum, a, &w[t + 1..][..a.len()]);
        }
    }

    /// [`Blocks::dot`] for two pairs, all of one length.
    #[inline(always)]
    fn dot_both(&self, start: &E, [(a, b), (c, d)]: [(&[E], &[E]); 2]) -> E {
        self.dot(&self.dot(start, a, b), c, d)
    }

    /// [`Blocks::middle_direct`] for two pairs.
    #[inline]
    fn middle_both(&self, pairs: [(&[E], &[E]); 2], out: &mut [E]) {
        pairs.into_iter().for_each(|(a, w)| self.middle_direct(a, w, out));
    }

    /// `values[t] = values[t]·factors[t]`.
    fn multiply_each(&self, values: &mut [E], factors: &[E])
    where
        Self: Ring<Elem = E>,
    {
        values.iter_mut().zip(factors).for_each(|(value, factor)| *value = self.mul(value, factor));
    }

    /// `sums[t] += factor·values[t]`, with 1 for no factor. There are enough `values`.
    fn add_multiple(&self, sums: &mut [E], factor: Option<&E>, values: &[E])
    where
        Self: Ring<Elem = E>,
    {
        let pairs = sums.iter_mut().zip(values);
        match factor {
            Some(factor) => pairs.for_each(|(sum, x)| *sum = self.add(sum, &self.mul(factor, x))),
            None => pairs.for_each(|(sum, x)| *sum = self.add(sum, x)),
        }
    }

    /// Overwrites `out` with the spectrum of up to `2·size` values, padded with zeros. It can
    /// serve as a window, and also as a block if there are at most `size` values.
    fn transform(
        &self,
        size: usize,
        values: &[E],
        out: &mut Self::Spectrum,
        scratch: &mut Self::Scratch,
    );

    /// The same as [`Blocks::transform`], given also the spectra of the two halves of `values`.
    /// Where that of the lower half is `None`, it is in `out`.
    fn join(
        &self,
        size: usize,
        values: &[E],
        _halves: (Option<&Self::Spectrum>, &Self::Spectrum),
        out: &mut Self::Spectrum,
        scratch: &mut Self::Scratch,
    ) {
        self.transform(size, values, out, scratch);
    }

    /// Adds the middle products of all (block, window) pairs to `out`, which may be shorter than
    /// `size`.
    fn middle_sum(
        &self,
        size: usize,
        pairs: &[(&Self::Spectrum, &Self::Spectrum)],
        out: &mut [E],
        scratch: &mut Self::Scratch,
    );
}

/// A ring whose spectra are values at points, so that each point's products can be summed by any
/// method.
pub(crate) trait Pointwise: Ring {
    /// The ring of the values.
    type Field: Pointwise<Field = Self::Field>;
    /// The way to the values and back.
    type Evaluation: Evaluation<Self::Elem, Self::Field>;

    /// The transform for sums of up to `terms` products of blocks of `size`.
    fn evaluation(&self, size: usize, terms: usize) -> Self::Evaluation;

    /// Whether `value` can go through an [`Evaluation`] without spoiling other outputs.
    fn admits(&self, _value: &Self::Elem) -> bool {
        true
    }
}

/// The transform of one block size, from elements `E` to values in fields `F`.
pub(crate) trait Evaluation<E, F: Ring>: Send + Sync {
    /// The fields, and the number of points in each.
    fn fields(&self) -> (&[F], usize);

    /// The values of a block or a window, field by field.
    fn evaluate(&mut self, values: &[E]) -> &[F::Elem];

    /// Adds to `out` the middle product that has these values.
    fn add_middle(&mut self, points: &[F::Elem], out: &mut [E]);
}

/// Code that is generic over the [`Pointwise`] rings with elements `E`.
pub(crate) trait PointwiseVisitor<E> {
    /// What it makes.
    type Output;

    /// Runs it on `ring`.
    fn visit<R: Pointwise<Elem = E>>(self, ring: &R) -> Self::Output;
}
