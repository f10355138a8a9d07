//! Arithmetic modulo any 32-bit number.

use crate::Backend;
use crate::kernels::{self, Factor, LAZY_LIMIT, SUM_TERMS};

/// A modulus m from 1 to 2³² − 1, prime or not. Residues are in [0, m); other arguments give
/// meaningless results.
#[derive(Clone, Copy, Debug)]
pub struct Modulus {
    value: u32,
    /// ⌊(2⁶⁴ − 1) / m⌋.
    reciprocal: u64,
    /// 1 and 2³² as factors, which reduce the two words of a 64-bit sum.
    pub(crate) words: [Factor; 2],
    /// m⁻¹ mod 2³², if m is odd.
    pub(crate) inverse: u32,
    pub(crate) backend: Backend,
}

impl Modulus {
    /// The modulus `value`, unless it is 0.
    pub fn new(value: u32) -> Option<Self> {
        let reciprocal = u64::MAX.checked_div(value.into())?;
        let words =
            [1, 1 << 32].map(|weight: u64| Factor::new((weight % u64::from(value)) as u32, value));
        // Each Newton step doubles the correct bits, and an odd m is its own inverse mod 8.
        let inverse =
            (0..4).fold(value, |x, _| x.wrapping_mul(2u32.wrapping_sub(value.wrapping_mul(x))));
        Some(Self { value, reciprocal, words, inverse, backend: Backend::current() })
    }

    /// The number m.
    #[inline]
    pub fn value(&self) -> u32 {
        self.value
    }

    /// `x mod m`.
    #[inline]
    pub fn reduce(&self, x: u64) -> u32 {
        // The estimate is the quotient or one less, so the rest is below 2m.
        let quotient = ((u128::from(x) * u128::from(self.reciprocal)) >> 64) as u64;
        self.correct(x - quotient * u64::from(self.value))
    }

    /// From [0, 2m) to [0, m), without a branch.
    #[inline]
    fn correct(&self, x: u64) -> u32 {
        let (less, borrow) = x.overflowing_sub(self.value.into());
        std::hint::select_unpredictable(borrow, x, less) as u32
    }

    /// `a + b`.
    #[inline]
    pub fn add(&self, a: u32, b: u32) -> u32 {
        // m − b is in (0, m], and subtracting it cannot overflow as a sum could.
        self.sub(a, self.value.wrapping_sub(b))
    }

    /// `a − b`.
    #[inline]
    pub fn sub(&self, a: u32, b: u32) -> u32 {
        let (less, borrow) = a.overflowing_sub(b);
        std::hint::select_unpredictable(borrow, less.wrapping_add(self.value), less)
    }

    /// `a · b`.
    #[inline]
    pub fn mul(&self, a: u32, b: u32) -> u32 {
        self.reduce(u64::from(a) * u64::from(b))
    }

    /// `a` to the power `exponent`.
    pub fn pow(&self, a: u32, exponent: u32) -> u32 {
        (0..u32::BITS - exponent.leading_zeros()).rev().fold(self.reduce(1), |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, a) } else { square }
        })
    }

    /// `start + Σ a[i]·b[n − 1 − i]` over all pairs, where n is the length of the first a.
    ///
    /// # Panics
    /// If another slice is shorter.
    #[doc(hidden)]
    #[inline(always)]
    pub fn dot<const N: usize>(&self, start: u32, pairs: [(&[u32], &[u32]); N]) -> u32 {
        let n = pairs[0].0.len();
        let pairs = pairs.map(|(a, b)| (&a[..n], &b[..n]));
        if self.value > LAZY_LIMIT || n > SUM_TERMS / N {
            return pairs.iter().fold(start, |sum, (a, b)| self.long_dot(sum, a, b));
        }
        // At most 16·(2³⁰ − 1)² + 2³⁰, which is below 2⁶⁴.
        let mut sum = u64::from(start);
        for i in 0..SUM_TERMS / N {
            if i == n {
                break;
            }
            for (a, b) in pairs {
                sum = sum.wrapping_add(u64::from(a[i]) * u64::from(b[n - 1 - i]));
            }
        }
        self.reduce(sum)
    }

    fn long_dot(&self, start: u32, a: &[u32], b: &[u32]) -> u32 {
        let products =
            a.iter().zip(b.iter().rev()).map(|(&x, &y)| u128::from(u64::from(x) * u64::from(y)));
        let sum = products.sum::<u128>() + u128::from(start);
        let high = self.reduce((sum >> 64) as u64);
        self.reduce_long(u128::from(high) << 64 | u128::from(sum as u64))
    }

    /// `x mod m`, for x below 2⁹⁶.
    #[inline]
    fn reduce_long(&self, x: u128) -> u32 {
        self.reduce(u64::from(self.reduce((x >> 32) as u64)) << 32 | u64::from(x as u32))
    }

    /// How many of `length` words go through vectors, and on which back end.
    #[inline]
    fn vectors(&self, length: usize) -> (Backend, usize) {
        let backend = self.backend.at_most(length);
        (backend, if self.value <= LAZY_LIMIT { length & !(backend.lanes() - 1) } else { 0 })
    }

    /// `out[t] += Σ a[i]·w[a.len() + t − i]` over all pairs, by the schoolbook method on vectors.
    ///
    /// # Panics
    /// If a w is shorter than its a and `out` together.
    #[doc(hidden)]
    #[inline]
    pub fn add_middle(&self, pairs: &[(&[u32], &[u32])], out: &mut [u32]) {
        assert!(pairs.iter().all(|(a, w)| w.len() >= a.len() + out.len()), "a window is too short");
        let (backend, whole) = self.vectors(out.len());
        if whole > 0 {
            // SAFETY: the windows' lengths are checked, and these are whole vectors.
            unsafe { kernels::add_middle(backend, self, pairs, &mut out[..whole]) };
        }
        for (t, sum) in out.iter_mut().enumerate().skip(whole) {
            *sum = pairs
                .iter()
                .fold(*sum, |sum, (a, w)| self.long_dot(sum, a, &w[t + 1..][..a.len()]));
        }
    }

    /// `out[t] = own·out[t] + Σ factor·x[t]`, for any words and factors that are residues.
    ///
    /// # Panics
    /// If there are more than six terms, or one is shorter than `out`.
    #[doc(hidden)]
    pub fn combine(&self, own: u32, terms: &[(&[u32], u32)], out: &mut [u32]) {
        let ((backend, whole), own) = (self.vectors(out.len()), Factor::new(own, self.value));
        let mut all = [(&[][..], own); 6];
        for (term, &(x, factor)) in all[..terms.len()].iter_mut().zip(terms) {
            *term = (&x[..out.len()], Factor::new(factor, self.value));
        }
        if whole > 0 {
            // SAFETY: the terms were cut to the length of `out`, and these are whole vectors.
            unsafe {
                kernels::combine(backend, self.value, own, &all[..terms.len()], &mut out[..whole])
            };
        }
        for (t, sum) in out.iter_mut().enumerate().skip(whole) {
            let product = |x: u32, factor: u32| u128::from(u64::from(x) * u64::from(factor));
            let others: u128 = terms.iter().map(|&(x, factor)| product(x[t], factor)).sum();
            *sum = self.reduce_long(product(*sum, own.value) + others);
        }
    }

    /// `out[t] = values[t] mod m`.
    ///
    /// # Panics
    /// If `values` is shorter than `out`.
    #[doc(hidden)]
    pub fn reduce_each(&self, values: &[u64], out: &mut [u32]) {
        let ((backend, whole), values) = (self.vectors(out.len()), &values[..out.len()]);
        if whole > 0 {
            // SAFETY: these are whole vectors, and `values` has as many.
            unsafe { kernels::reduce(backend, self, values, &mut out[..whole]) };
        }
        out[whole..].iter_mut().zip(&values[whole..]).for_each(|(to, &x)| *to = self.reduce(x));
    }

    /// `a[t] = a[t]·b[t]`.
    ///
    /// # Panics
    /// If `b` is shorter than `a`.
    #[doc(hidden)]
    pub fn multiply(&self, a: &mut [u32], b: &[u32]) {
        let (backend, whole) = self.vectors(if self.value % 2 == 1 { a.len() } else { 0 });
        let b = &b[..a.len()];
        if whole > 0 {
            // SAFETY: these are whole vectors, and `b` has as many.
            unsafe { kernels::multiply(backend, self, &mut a[..whole], b) };
        }
        a[whole..].iter_mut().zip(&b[whole..]).for_each(|(a, &b)| *a = self.mul(*a, b));
    }
}

/// The inverse of `a` modulo `modulus` ≤ 2⁶⁴, if they are coprime.
pub fn inverse(a: u64, modulus: u128) -> Option<u64> {
    // Each pair is a remainder, and the factor of `a` that gives it.
    let (mut previous, mut current) = ((modulus, 0), (u128::from(a), 1));
    while current.0 != 0 {
        let quotient = previous.0 / current.0;
        let next = (previous.0 - quotient * current.0, previous.1 - quotient as i128 * current.1);
        (previous, current) = (current, next);
    }
    (previous.0 == 1).then(|| previous.1.rem_euclid(modulus as i128) as u64)
}
