//! Transforms and products modulo one prime.

use crate::kernels::{self, Chunk, Factor, LAZY_LIMIT, MIN_VECTORS, Roots};
use crate::support::{for_each_chunk, vectorised};
use crate::twiddles::Twiddles;
use crate::{Backend, Buffer, Modulus};
use std::fmt;

/// Words that go through all their remaining layers while they are in the first-level cache.
const CHUNK: usize = 1 << 11;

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
        let walk = self.walk(out.len());
        walk.split_top(values, out);
        walk.descend(out);
    }

    /// The same as [`Plan::transform`], for values of any size.
    #[doc(hidden)]
    pub fn reduce_and_transform<T: Copy + Into<u64>>(&self, values: &[T], out: &mut [u32]) {
        let (p, [one, word]) = (self.modulus.value(), self.modulus.words);
        let reduced = &mut out[..values.len()];
        vectorised(|| {
            for (to, &value) in reduced.iter_mut().zip(values) {
                let value: u64 = value.into();
                let sum = one.times(value as u32, p) + word.times((value >> 32) as u32, p);
                *to = sum.min(sum.wrapping_sub(2 * p));
            }
        });
        let walk = self.walk(out.len());
        walk.split_top_in_place(values.len(), out);
        walk.descend(out);
    }

    /// From the spectra of `low` and `high`, writes that of low + x^(n/2)·high, in O(n).
    #[doc(hidden)]
    pub fn join(&self, low: &[u32], high: &[u32], out: &mut [u32]) {
        assert!(low.len() == out.len() && high.len() == out.len(), "the spectra differ in length");
        // SAFETY: the walk checks that the common length is a multiple of eight vectors.
        unsafe { kernels::join(self.walk(out.len()).backend, self.modulus.value(), low, high, out) }
    }

    /// Sums the cyclic products of pairs of spectra of length n, and adds its coefficients from
    /// n/2 on to the residues `out`, of which there are at most n/2. `work` holds n words.
    pub fn add_middle_products(
        &self,
        pairs: &[(&[u32], &[u32])],
        out: &mut [u32],
        work: &mut [u32],
    ) {
        let (n, walk) = (work.len(), self.walk(work.len()));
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
                    kernels::sum_products(walk.backend, self.montgomery(), pairs, offset, sums);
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
        if a.is_empty() || b.is_empty() || out.is_empty() {
            return;
        }
        let terms = a.len() + b.len() - 1;
        let n = terms.next_power_of_two().max(Self::MIN_LENGTH);
        let walk = self.walk(n);
        let (left, right) = work.resize(2 * n).split_at_mut(n);
        walk.split_top(a, left);
        walk.split_top(b, right);
        // Each chunk goes down, is multiplied and comes back before the next is touched.
        let right = SharedWords(right.as_mut_ptr());
        for_each_chunk(left, walk.part, |index, part| {
            // SAFETY: each index comes once, so the parts of `right` are disjoint; the chunks
            // come from the walk.
            unsafe {
                let other = right.part(index, walk.part);
                for chunk in walk.chunks(index) {
                    let range = chunk.start..chunk.start + chunk.length;
                    kernels::descend(walk.backend, &walk.roots, part, &chunk);
                    kernels::descend(walk.backend, &walk.roots, other, &chunk);
                    kernels::multiply(
                        walk.backend,
                        self.montgomery(),
                        &mut part[range.clone()],
                        &other[range],
                    );
                    kernels::ascend(walk.backend, &walk.roots, part, &chunk);
                }
            }
        });
        let count = terms.min(out.len());
        let (first, rest) = out[..count].split_at_mut(1);
        // SAFETY: `left` has the walk's length, and `rest` is shorter.
        unsafe {
            kernels::merge_top(walk.backend, &walk.roots, left);
            kernels::add_reversed(
                walk.backend,
                self.modulus.value(),
                self.scale(n),
                &left[..1],
                first,
            );
            kernels::add_reversed(walk.backend, self.modulus.value(), self.scale(n), left, rest);
        }
    }

    /// `x[t] = (x[t] − y[t])·factor`, from [0, 2p) to [0, p): a step of Garner's method for the
    /// Chinese remainder theorem. The slices have one length, and `factor` is a residue.
    #[doc(hidden)]
    pub fn subtract_and_scale(&self, x: &mut [u32], y: &[u32], factor: u32) {
        assert_eq!(x.len(), y.len(), "the slices differ in length");
        let (p, backend) = (self.modulus.value(), self.modulus.backend);
        let (whole, factor) = (x.len() & !(backend.lanes() - 1), Factor::new(factor, p));
        // SAFETY: each call gets slices of the same whole number of its vectors.
        unsafe {
            kernels::subtract_scale(backend, p, &mut x[..whole], &y[..whole], factor);
            kernels::subtract_scale(backend.at_most(1), p, &mut x[whole..], &y[whole..], factor);
        }
    }

    #[inline]
    fn montgomery(&self) -> [u32; 2] {
        [self.modulus.value(), self.twiddles.inverse]
    }

    #[inline]
    fn scale(&self, n: usize) -> Factor {
        self.scales[n.trailing_zeros() as usize]
    }

    #[inline]
    fn walk(&self, n: usize) -> Walk<'_> {
        assert!(
            n.is_power_of_two() && (Self::MIN_LENGTH..=self.max_length()).contains(&n),
            "no transform of length {n}"
        );
        Walk {
            backend: self.modulus.backend.at_most(n / MIN_VECTORS),
            roots: self.twiddles.roots(n),
            n,
            part: if n / 4 >= CHUNK { n / 4 } else { n },
        }
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Plan({})", self.modulus.value())
    }
}

/// A checked transform length, cut into independent parts and those into chunks.
struct Walk<'a> {
    backend: Backend,
    roots: Roots<'a>,
    n: usize,
    part: usize,
}

impl Walk<'_> {
    #[inline]
    fn chunks(&self, index: usize) -> impl Iterator<Item = Chunk> {
        let (part_start, block, length) = (index * self.part, self.n / 4, self.part.min(CHUNK));
        (0..self.part.div_ceil(CHUNK)).map(move |i| Chunk {
            part_start,
            block,
            start: i * CHUNK,
            length,
        })
    }

    /// Takes `values` through the first two layers into `out`, which has the walk's length.
    #[inline]
    fn split_top(&self, values: &[u32], out: &mut [u32]) {
        if values.len() == self.n || values.len() == self.n / 2 {
            let padded = values.len() < self.n;
            // SAFETY: both lengths are as the kernel needs, and n is a multiple of eight vectors.
            unsafe {
                kernels::split_top(
                    self.backend,
                    &self.roots,
                    values.as_ptr(),
                    padded,
                    out.as_mut_ptr(),
                    self.n,
                )
            }
        } else {
            out[..values.len()].copy_from_slice(values);
            self.split_top_in_place(values.len(), out);
        }
    }

    /// The same for `count` values that are already in `data`.
    fn split_top_in_place(&self, count: usize, data: &mut [u32]) {
        let padded = count <= self.n / 2;
        data[count..if padded { self.n / 2 } else { self.n }].fill(0);
        let data = data.as_mut_ptr();
        // SAFETY: `data` has n words, a multiple of eight vectors.
        unsafe { kernels::split_top(self.backend, &self.roots, data, padded, data, self.n) }
    }

    /// Takes `data`, which has the walk's length, through the remaining layers.
    #[inline]
    fn descend(&self, data: &mut [u32]) {
        for_each_chunk(data, self.part, |index, part| {
            // SAFETY: the chunks lie in the part.
            self.chunks(index).for_each(|chunk| unsafe {
                kernels::descend(self.backend, &self.roots, part, &chunk)
            });
        });
    }
}

/// A slice whose disjoint parts go to different threads.
struct SharedWords(*mut u32);

// SAFETY: `part` leaves it to the caller to keep threads apart.
unsafe impl Sync for SharedWords {}

impl SharedWords {
    /// The part must lie in the slice, and nothing else may use it meanwhile.
    unsafe fn part<'a>(&self, index: usize, length: usize) -> &'a mut [u32] {
        // SAFETY: by the caller's promise.
        unsafe { std::slice::from_raw_parts_mut(self.0.add(index * length), length) }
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
