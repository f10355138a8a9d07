//! Lazy modular arithmetic in every lane.

use crate::vector::Words;

/// A residue w with ⌊w·2³² / m⌋, for Shoup's multiplication.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Factor<W = u32> {
    pub value: W,
    pub quotient: W,
}

impl Factor {
    pub fn new(value: u32, modulus: u32) -> Self {
        Self { value, quotient: ((u64::from(value) << 32) / u64::from(modulus)) as u32 }
    }

    /// Any word → [0, 2m), as [`Lanes::mul`], for loops that the compiler vectorises.
    #[inline(always)]
    pub fn times(self, x: u32, modulus: u32) -> u32 {
        // SAFETY: plain integers are always supported.
        unsafe { Lanes::new(modulus) }.mul(x, self)
    }
}

/// Arithmetic modulo m. A value exists only where `W` is supported, so its methods are safe.
#[derive(Clone, Copy)]
pub(super) struct Lanes<W> {
    pub m: W,
    pub twice: W,
}

impl<W: Words> Lanes<W> {
    /// # Safety
    /// `W` is supported.
    #[inline(always)]
    pub unsafe fn new(modulus: u32) -> Self {
        debug_assert!(modulus <= super::LAZY_LIMIT);
        Self { m: W::splat(modulus), twice: W::splat(2 * modulus) }
    }

    /// The same factor in every lane.
    #[inline(always)]
    pub fn splat(self, w: Factor) -> Factor<W> {
        unsafe { Factor { value: W::splat(w.value), quotient: W::splat(w.quotient) } }
    }

    /// [0, 4m) → [0, 2m). A wrapped difference is large, so the minimum picks the right one.
    #[inline(always)]
    pub fn halve(self, a: W) -> W {
        unsafe { a.min(a.sub(self.twice)) }
    }

    /// [0, 2m) → [0, m).
    #[inline(always)]
    pub fn finish(self, a: W) -> W {
        unsafe { a.min(a.sub(self.m)) }
    }

    /// [0, 2m)² → [0, 2m).
    #[inline(always)]
    pub fn add(self, a: W, b: W) -> W {
        self.halve(unsafe { a.add(b) })
    }

    /// [0, 2m)² → [0, 2m).
    #[inline(always)]
    pub fn sub(self, a: W, b: W) -> W {
        let difference = unsafe { a.sub(b) };
        unsafe { difference.min(difference.add(self.twice)) }
    }

    /// The sum and the difference, [0, 2m)² → [0, 4m)².
    #[inline(always)]
    pub fn cross(self, a: W, b: W) -> (W, W) {
        unsafe { (a.add(b), a.add(self.twice).sub(b)) }
    }

    /// Any word → [0, 2m): the estimated quotient is the true one or one less.
    #[inline(always)]
    pub fn mul(self, a: W, w: Factor<W>) -> W {
        let quotient = unsafe { a.mul_high(w.quotient) };
        unsafe { a.mul_low(w.value).sub(quotient.mul_low(self.m)) }
    }

    /// Montgomery's reduction: `sum`·2⁻³² in [0, 2m), for `sum` < 16m² and `inverse` = m⁻¹ mod 2³².
    /// The high word is below 16m²/2³² ≤ 4m, and what is taken from it is below m.
    #[inline(always)]
    pub fn reduce(self, sum: W::Wide, inverse: u32) -> W {
        let (high, low) = unsafe { W::split(sum) };
        self.sub(self.halve(high), unsafe { low.mul_low(W::splat(inverse)).mul_high(self.m) })
    }
}
