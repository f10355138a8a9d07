//! Real and complex doubles.

mod accurate;
mod check;
mod direct;
mod fft;
mod floor;
mod memo;
mod noise;
mod perturbed;
mod points;
mod scalar;
mod spectrum;
mod split;
mod sum;
mod tilt;
#[cfg(feature = "equation")]
mod wide;

use super::Ring;
use super::blocks::{Blocks, PointwiseVisitor, Tuning};
use super::split::{Demand, Split};
use accurate::Accurate;
pub use check::{AccuracyCheck, Doubt};
use fft::Transformer;
pub use num_complex::Complex64;
use scalar::Scalar;
use spectrum::Spectrum;
use std::marker::PhantomData;
use std::sync::Arc;
use sum::{Multiplier, Pair};
#[cfg(feature = "equation")]
pub(crate) use wide::{Wide, WideReals};

/// Real numbers as `f64`.
pub type Reals = Floats<f64>;

/// Complex numbers as pairs of `f64`. Roots and logarithms are the principal ones.
pub type Complexes = Floats<Complex64>;

/// Floating-point numbers: [`Reals`] or [`Complexes`].
///
/// Zero times anything is zero here, so a NaN or an infinity in one operand of a product reaches
/// just the outputs in which it meets a non-zero of the other.
///
/// ```
/// use relaxis::{product::Square, ring::Reals};
///
/// // Coefficient 999 of the square of Σ (x/2)^k is 1000/2^999, about 2e-298.
/// let square = Square::new(&Reals::new()).extend((0..1000).map(|k| 0.5f64.powi(k)));
/// assert!((square[999] / (1000.0 * 0.5f64.powi(999)) - 1.0).abs() < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Floats<T> {
    fast: bool,
    perturbed: bool,
    scalar: PhantomData<T>,
}

#[expect(private_bounds, reason = "there are just two kinds of float")]
impl<T: Scalar> Floats<T> {
    /// The ring whose products are accurate term by term.
    ///
    /// The error of an output is small relative to the sum of the magnitudes of its own terms, as
    /// in a direct sum: bounded by about 10⁻⁹ times that sum, and typically under 10⁻¹². For data
    /// of one sign the sum is the output itself, and an output with no terms is exactly zero.
    /// Blocks are rescaled or split until that holds, which costs more on rough data.
    pub fn new() -> Self {
        Self::default()
    }

    /// The ring for signals, whose products use plain transforms.
    ///
    /// Errors are about 10⁻¹⁶ times the largest outputs nearby, so much smaller ones are lost.
    /// The time does not depend on the size of the values.
    pub fn fast() -> Self {
        Self { fast: true, ..Self::default() }
    }

    /// The same ring with other rounding errors, to find where cancellation has cost accuracy.
    ///
    /// Run a computation on both rings: the digits on which they agree can be trusted, and
    /// [`AccuracyCheck`] compares them. This ring keeps the exact results of single operations,
    /// rounds all others to the farther neighbour, and is a few times slower.
    #[must_use]
    pub fn perturbed(self) -> Self {
        Self { perturbed: true, ..self }
    }

    /// The computed value of a function, which is exact only if `is_exact` says so.
    pub(crate) fn rounded(&self, value: T, is_exact: impl FnOnce() -> bool) -> T {
        if self.perturbed && !is_exact() { perturbed::nudge(value) } else { value }
    }

    fn multiplier<'a>(&self, size: usize, fft: &'a mut Transformer) -> Multiplier<'a> {
        Multiplier { size, gain: if self.perturbed { 0.75 } else { 1.0 }, noise: None, fft }
    }
}

impl<T: Scalar> Ring for Floats<T> {
    type Elem = T;

    #[inline]
    fn integer(&self, value: i64) -> T {
        T::from(value as f64)
    }

    #[inline]
    fn add(&self, a: &T, b: &T) -> T {
        if self.perturbed { perturbed::dot(*a, &[*b], &[self.one()]) } else { *a + *b }
    }

    #[inline]
    fn sub(&self, a: &T, b: &T) -> T {
        if self.perturbed { perturbed::dot(*a, &[*b], &[self.integer(-1)]) } else { *a - *b }
    }

    #[inline]
    fn mul(&self, a: &T, b: &T) -> T {
        self.dot(&self.zero(), &[*a], &[*b])
    }

    fn inverse(&self, a: &T) -> Option<T> {
        self.divide(&self.one(), a)
    }

    #[inline]
    fn divide(&self, a: &T, b: &T) -> Option<T> {
        let quotient = || if self.perturbed { perturbed::quotient(*a, *b) } else { a.quotient(*b) };
        (!b.is_zero()).then(quotient)
    }

    fn root(&self, a: &T, degree: u64) -> Option<T> {
        a.root(degree).map(|root| self.rounded(root, || self.pow(&root, degree) == *a))
    }

    fn exp(&self, a: &T) -> Option<T> {
        Some(self.rounded(a.exp(), || a.is_zero()))
    }

    fn log(&self, a: &T) -> Option<T> {
        a.log().map(|log| self.rounded(log, || log.is_zero()))
    }
}

impl<T: Scalar> Blocks<T> for Floats<T> {
    type Spectrum = Spectrum<T>;
    type Scratch = Transformer;

    const ROUNDS: bool = true;

    fn tuning(&self) -> Tuning {
        // Perturbed sums are slow term by term, so transforms pay sooner.
        let min_block = if self.perturbed { 32 } else { 256 };
        Tuning { leaf: 8, min_block, max_block: 1 << 24, branching: 8 }
    }

    #[inline(always)]
    fn dot(&self, start: &T, a: &[T], b: &[T]) -> T {
        if self.perturbed { perturbed::dot(*start, a, b) } else { direct::dot(*start, a, b) }
    }

    #[inline]
    fn middle_direct(&self, a: &[T], w: &[T], out: &mut [T]) {
        if !self.perturbed {
            return direct::middle(a, w, out);
        }
        for (t, sum) in out.iter_mut().enumerate() {
            *sum = perturbed::dot(*sum, a, &w[t + 1..][..a.len()]);
        }
    }

    fn visit_pointwise<V: PointwiseVisitor<T>>(&self, visitor: V) -> Option<V::Output> {
        // An accurate sum has no one spectrum: each pair of blocks may need its own tilt.
        self.fast.then(|| visitor.visit(self))
    }

    fn lane_parts(&self, demand: Demand) -> Option<Arc<dyn Split<T>>> {
        let parts = split::FloatParts { fast: self.fast, single: demand.single };
        if self.perturbed { None } else { Some(Arc::new(parts)) }
    }

    #[inline(always)]
    fn absolute(value: &T) -> f64 {
        let Complex64 { re, im } = value.to_complex();
        if T::REAL { re.abs() } else { re.abs() + im.abs() }
    }

    fn transform(&self, size: usize, values: &[T], out: &mut Spectrum<T>, _: &mut Transformer) {
        out.set(size, values.iter().copied());
    }

    fn middle_sum(&self, size: usize, pairs: &[Pair<T>], out: &mut [T], fft: &mut Transformer) {
        if self.fast {
            self.multiplier(size, fft).add_plain(pairs, out);
        } else {
            Accurate::add_sum(*self, self.multiplier(size, fft), pairs, out);
        }
        if pairs.iter().any(|(a, w)| a.is_wild() || w.is_wild()) {
            self.multiplier(size, fft).add_wild(pairs, out);
        }
    }
}
