//! Transforms and products modulo one prime.

use crate::kernels::{self, Factor, LAZY_LIMIT, MIN_VECTORS};
use crate::support::for_each_chunk;
use crate::twiddles::Twiddles;
use crate::walk::{SharedWords, Walk};
use crate::{Buffer, Modulus};
use std::fmt;

/// Transforms modulo a prime p below 2³⁰. Tables grow on demand, and a plan can be shared.
///
/// A *spectrum* is the values of a polynomial at the roots of xⁿ − 1, each in [0, p), in an order
/// that depends only on the plan and n. Its length n is a power of two from [`Plan::MIN_LENGTH`]
/// to [`Plan::max_length`]. A transform costs O(n log n).
///
/// # Panics
/// Each method panics if its slices do not have the stated lengths.
pub struct Plan {
    modulus: Modulus,
    twiddles: Twiddles,
    /// At index k, 2³²/2^k: it undoes a Montgomery product and the growth in a transform.
    scales: Vec<Factor>,
}

impl Plan {
    /// The shortest transform.
    pub const MIN_LENGTH: usize = MIN_VECTORS;

    /// The plan for `prime`, if that is a prime below 2³⁰ and 8 divides p − 1.
    pub fn new(prime: u32) -> Option<Self> {
        let modulus = Modulus::new(prime)?;
        if prime > LAZY_LIMIT || prime as usize % Self::MIN_LENGTH != 1 || !is_prime(&modulus) {
            return None;
        }
        let halves = std::iter::successors(Some(modulus.words[1].value), |&x| {
            Some(modulus.mul(x, prime / 2 + 1))
        });
        let scales = halves
            .take((prime - 1).trailing_zeros() as usize + 1)
            .map(|x| Factor::new(x, prime))
            .collect();
        Some(Self { modulus, twiddles: Twiddles::new(modulus), scales })
    }

    /// The arithmetic modulo p.
    #[inline]
    pub fn modulus(&self) -> &Modulus {
        &self.modulus
    }

    /// The longest transform: the largest power of two that divides p − 1.
    #[inline]
    pub fn max_length(&self) -> usize {
        self.twiddles.max_length()
    }

    /// Writes the spectrum of `values`, which are below 2p and no more than `out` has room for.
    pub fn transform(&self, values: &[u32], out: &mut [u32]) {
        let walk = self.walk(out.len(), true);
        walk.split_top(values, out);
        walk.descend(out);
    }

    /// The same as [`Plan::transform`], for `count` values at the start of `data`.
    #[doc(hidden)]
    pub fn transform_in_place(&self, count: usize, data: &mut [u32]) {
        let walk = self.walk(data.len(), true);
        walk.split_top_in_place(count, data);
        walk.descend(data);
    }

    /// From the spectra of `low` and `high`, writes that of low + x^(n/2)·high, in O(n). Without
    /// `low`, that spectrum is in `out`.
    #[doc(hidden)]
    pub fn join(&self, low: Option<&[u32]>, high: &[u32], out: &mut [u32]) {
        let lengths = [low.unwrap_or(out).len(), high.len()];
        assert!(lengths == [out.len(); 2], "the spectra differ in length");
        let backend = self.walk(out.len(), true).backend;
        // SAFETY: the walk checks that the common length is a multiple of eight vectors.
        unsafe { kernels::join(backend, self.modulus.value(), low, high, out) }
    }

    /// Sums the cyclic products of pairs of spectra of length n, and adds its coefficients from
    /// n/2 on to the residues `out`, of which there are at most n/2. `work` holds n words.
    pub fn add_middle_products(
        &self,
        pairs: &[(&[u32], &[u32])],
        out: &mut [u32],
        work: &mut [u32],
    ) {
        let (n, walk) = (work.len(), self.walk(work.len(), true));
        assert!(
            pairs.iter().all(|(a, b)| a.len() == n && b.len() == n),
            "the spectra differ in length"
        );
        assert!(out.len() <= n / 2, "the output is too long");
        if pairs.is_empty() {
            return;
        }
        for_each_chunk(work, walk.part, |index, part| {
            for chunk in walk.chunks(index) {
                let (sums, offset) =
                    (&mut part[chunk.start..][..chunk.length], chunk.part_start + chunk.start);
                // SAFETY: the chunks come from the walk, and all spectra have its length.
                unsafe {
                    kernels::sum_products(walk.backend, &walk.roots, pairs, offset, sums);
                    kernels::ascend(walk.backend, &walk.roots, part, &chunk);
                }
            }
        });
        // SAFETY: `work` has the walk's length, and `out` at most half of it.
        unsafe {
            kernels::merge_top(walk.backend, &walk.roots, work);
            kernels::add_reversed(
                walk.backend,
                self.modulus.value(),
                self.scale(n),
                &work[1..=n / 2],
                out,
            );
        }
    }

    /// Adds the first coefficients of `a`·`b` to the residues `out`. The operands are below 2p,
    /// and their whole product has at most [`Plan::max_length`] terms.
    pub fn add_product(&self, a: &[u32], b: &[u32], out: &mut [u32], work: &mut Buffer) {
        self.product(a, b, true, out, work);
    }

    /// The same as [`Plan::add_product`], but without `keep` it overwrites `out`.
    #[doc(hidden)]
    pub fn product(&self, a: &[u32], b: &[u32], keep: bool, out: &mut [u32], work: &mut Buffer) {
        let terms = if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 };
        let (out, rest) = out.split_at_mut(terms.min(out.len()));
        if !keep {
            rest.fill(0);
        }
        if out.is_empty() {
            return;
        }
        let (n, square) = (terms.next_power_of_two().max(Self::MIN_LENGTH), std::ptr::eq(a, b));
        let walk @ Walk { backend, roots, .. } = &self.walk(n, false);
        let (left, right) = work.resize(if square { n } else { 2 * n }).split_at_mut(n);
        walk.split_top(a, left);
        if !square {
            walk.split_top(b, right);
        }
        // Each chunk goes down, is multiplied and comes back before the next is touched.
        let right = (!square).then(|| SharedWords::new(right));
        for_each_chunk(left, walk.part, |index, part| {
            // SAFETY: each index comes once, so the parts of `right` are disjoint; the chunks
            // come from the walk.
            unsafe {
                let mut other = right.as_ref().map(|right| right.part(index, walk.part));
                for chunk in walk.chunks(index) {
                    let range = chunk.start..chunk.start + chunk.length;
                    kernels::descend(*backend, roots, part, &chunk);
                    let other = other.as_mut().map(|other| {
                        kernels::descend(*backend, roots, other, &chunk);
                        &other[range.clone()]
                    });
                    let first = (chunk.part_start + chunk.start) / backend.lanes();
                    kernels::multiply_leaves(*backend, roots, first, &mut part[range], other);
                    kernels::ascend(*backend, roots, part, &chunk);
                }
            }
        });
        // SAFETY: `left` has the walk's length.
        unsafe {
            kernels::add_leaves(*backend, roots, self.scale(n / backend.lanes()), left, keep, out)
        }
    }

    #[inline]
    fn scale(&self, n: usize) -> Factor {
        self.scales[n.trailing_zeros() as usize]
    }

    /// The walk of length `n` down to `points`, or else to leaves.
    #[inline]
    fn walk(&self, n: usize, points: bool) -> Walk<'_> {
        assert!(
            n.is_power_of_two() && (Self::MIN_LENGTH..=self.max_length()).contains(&n),
            "no transform of length {n}"
        );
        Walk::new(self.modulus.backend, &self.twiddles, n, points)
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Plan({})", self.modulus.value())
    }
}

/// Miller and Rabin's test on an odd number. The bases 2, 7 and 61 decide every 32-bit case.
fn is_prime(modulus: &Modulus) -> bool {
    let n = modulus.value();
    let passes = |base: u32| {
        let twos = (n - 1).trailing_zeros();
        let start = modulus.pow(base % n, n >> twos);
        let mut squares =
            std::iter::successors(Some(start), |&x| Some(modulus.mul(x, x))).take(twos as usize);
        base == n || start == 1 || squares.any(|x| x == n - 1)
    };
    n > 1 && [2, 7, 61].into_iter().all(passes)
}
