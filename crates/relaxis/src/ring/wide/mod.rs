//! Residues of up to 127 bits, and their products under factorial weights.

mod binomial;
mod channels;
mod factorial;
mod montgomery;

pub(crate) use binomial::Binomials;
#[cfg(feature = "equation")]
pub(crate) use channels::Channels;
pub(crate) use factorial::FactorialProduct;

use super::{Mod64, Ring};
use montgomery::Montgomery;

/// Arithmetic modulo a number up to 2^64, or an odd number or a power of two up to 2^127.
#[derive(Clone)]
pub(crate) struct WideModulus {
    modulus: u128,
    reduction: Reduction,
}

#[derive(Clone)]
enum Reduction {
    Mask,
    Word(Mod64),
    Odd(Montgomery),
}

impl WideModulus {
    pub fn new(modulus: u128) -> Self {
        let reduction = match Mod64::new(modulus) {
            _ if modulus.is_power_of_two() => Reduction::Mask,
            Ok(ring) => Reduction::Word(ring),
            Err(_) => Reduction::Odd(Montgomery::new(modulus)),
        };
        Self { modulus, reduction }
    }

    pub fn modulus(&self) -> u128 {
        self.modulus
    }

    /// Residues are below 2 to this power.
    pub fn bits(&self) -> u32 {
        u128::BITS - (self.modulus - 1).leading_zeros()
    }

    #[inline]
    pub fn reduce(&self, a: u128) -> u128 {
        if a < self.modulus { a } else { a % self.modulus }
    }

    #[inline]
    pub fn add(&self, a: u128, b: u128) -> u128 {
        (a + b).checked_sub(self.modulus).unwrap_or(a + b)
    }

    #[inline]
    pub fn mul(&self, a: u128, b: u128) -> u128 {
        match &self.reduction {
            Reduction::Mask => a.wrapping_mul(b) & (self.modulus - 1),
            Reduction::Word(ring) => ring.mul(&(a as u64), &(b as u64)).into(),
            Reduction::Odd(odd) => odd.mul(a, b),
        }
    }
}

/// How often `factor` divides `n` ≠ 0, and what is left of `n`.
#[inline]
pub(crate) fn strip(mut n: u64, factor: u64) -> (u32, u64) {
    let mut count = 0;
    while n >= factor && n.is_multiple_of(factor) {
        (count, n) = (count + 1, n / factor);
    }
    (count, n)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_are_repeated_sums() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for modulus in [1, 1000, 1 << 64, 3u128.pow(40), 3u128.pow(41), 3u128.pow(80), 1 << 127] {
            let wide = WideModulus::new(modulus);
            let (a, b) = (rng.u128(..modulus), rng.u128(..modulus));
            let doubled = |sum, bit: u32| wide.add(wide.add(sum, sum), a * (b >> bit & 1));
            assert_eq!(wide.mul(a, b), (0..128).rev().fold(0, doubled), "{modulus}");
        }
    }
}
