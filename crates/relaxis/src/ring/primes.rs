//! Primes of up to one word.

use super::{Mod64, Ring};

/// Every one of [`transform_primes`] is between 2 to this power and the next.
pub(crate) const TRANSFORM_BITS: u32 = 29;

/// Whether a number is prime. No composite of one word passes Miller and Rabin's test to the first
/// twelve prime bases.
pub(crate) fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if let Some(&factor) = BASES.iter().find(|&&base| n.is_multiple_of(base)) {
        return n == factor;
    }
    let Some(ring) = Mod64::new(n.into()).ok().filter(|_| n > 1) else { return false };
    let twos = (n - 1).trailing_zeros();
    BASES.iter().all(|base| {
        let first = ring.pow(base, (n - 1) >> twos);
        let squares = std::iter::successors(Some(first), |power| Some(ring.mul(power, power)));
        first == 1 || squares.take(twos as usize).any(|power| power == n - 1)
    })
}

/// Whether a modulus is a prime so large that a run seldom reaches it as an index.
pub(crate) fn is_large_prime(modulus: u128) -> bool {
    modulus > 1 << 26 && modulus.try_into().is_ok_and(is_prime)
}

/// The primes between 2^29 and 2^30, those with the longest transforms first.
pub(crate) fn transform_primes() -> impl Iterator<Item = u32> {
    let with_order = |order: u32| {
        let odd = (1 << (TRANSFORM_BITS - order)..2 << (TRANSFORM_BITS - order)).rev().step_by(2);
        odd.map(move |factor: u32| (factor << order) + 1)
    };
    (1..TRANSFORM_BITS).rev().flat_map(with_order).filter(|&p| is_prime(p.into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primes_are_told_from_pseudoprimes() {
        for n in 0..3000 {
            assert_eq!(is_prime(n), n > 1 && (2..n).all(|d| n % d != 0), "{n}");
        }
        for composite in [67_902_031, 3_215_031_751, 3_825_123_056_546_413_051, 1 << 64] {
            assert!(!is_large_prime(composite), "{composite}");
        }
        assert!([998_244_353, (1 << 61) - 1, (1 << 64) - 59].into_iter().all(is_large_prime));
    }
}
