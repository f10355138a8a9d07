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
    pub(crate) backend: Backend,
}

impl Modulus {
    /// The modulus `value`, unless it is 0.
    pub fn new(value: u32) -> Option<Self> {
        let reciprocal = u64::MAX.checked_div(value.into())?;
        let words =
            [1, 1 << 32].map(|weight: u64| Factor::new((weight % u64::from(value)) as u32, value));
        Some(Self { value, reciprocal, words, backend: Backend::current() })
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
        self.correct(u64::from(a) + u64::from(b))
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

    /// `start + Σ a[i]·b[n − 1 − i]`, where n is the length of `a`.
    ///
    /// # Panics
    /// If `b` is shorter than `a`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn dot(&self, start: u32, a: &[u32], b: &[u32]) -> u32 {
        let b = &b[..a.len()];
        if self.value > LAZY_LIMIT || a.len() > SUM_TERMS {
            return self.long_dot(start, a, b);
        }
        // At most 16·(2³⁰ − 1)² + 2³⁰, which is below 2⁶⁴.
        let mut sum = u64::from(start);
        for i in 0..SUM_TERMS {
            if i == a.len() {
                break;
            }
            sum = sum.wrapping_add(u64::from(a[i]) * u64::from(b[a.len() - 1 - i]));
        }
        self.reduce(sum)
    }

    fn long_dot(&self, start: u32, a: &[u32], b: &[u32]) -> u32 {
        let products =
            a.iter().zip(b.iter().rev()).map(|(&x, &y)| u128::from(u64::from(x) * u64::from(y)));
        let sum = products.sum::<u128>() + u128::from(start);
        let high = self
            .reduce((sum >> 32) as u32 as u64 | u64::from(self.reduce((sum >> 64) as u64)) << 32);
        self.reduce(u64::from(high) << 32 | u64::from(sum as u32))
    }

    /// `out[t] += Σ a[i]·w[a.len() + t − i]`, by the schoolbook method on vectors.
    ///
    /// # Panics
    /// If `w` is shorter than `a` and `out` together.
    #[doc(hidden)]
    #[inline]
    pub fn add_middle(&self, a: &[u32], w: &[u32], out: &mut [u32]) {
        assert!(w.len() >= a.len() + out.len(), "the window is too short");
        let backend = self.backend.at_most(out.len());
        let vectors = if self.value <= LAZY_LIMIT { out.len() & !(backend.lanes() - 1) } else { 0 };
        let (whole, rest) = out.split_at_mut(vectors);
        // SAFETY: the window's length is checked, and `whole` is a whole number of vectors.
        unsafe { kernels::add_middle(backend, self, a, w, whole) };
        for (t, sum) in rest.iter_mut().enumerate() {
            *sum = self.dot(*sum, a, &w[vectors + t + 1..]);
        }
    }
}
