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

/// The primes of a positive number in ascending order, with their exponents.
#[cfg(feature = "equation")]
pub(crate) fn factors(mut n: u64) -> Vec<(u64, usize)> {
    const TRIALS: u64 = 1 << 11;
    // Times the inverse of an odd prime modulo 2^64, its multiples become their quotients.
    static ODD: std::sync::LazyLock<Vec<[u64; 3]>> = std::sync::LazyLock::new(|| {
        let inverse =
            |p: u64| (0..5).fold(p, |x, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x))));
        (3..TRIALS)
            .filter(|&p| (2..=p.isqrt()).all(|d| p % d != 0))
            .map(|p| [p, inverse(p), u64::MAX / p])
            .collect()
    });
    let mut primes = Vec::with_capacity(16);
    primes.resize(n.trailing_zeros() as usize, 2);
    n >>= primes.len();
    for &[prime, inverse, most] in &*ODD {
        if prime * prime > n {
            break;
        }
        while n.wrapping_mul(inverse) <= most {
            primes.push(prime);
            n = n.wrapping_mul(inverse);
        }
    }
    let mut parts = Vec::from_iter((n > 1).then_some(n));
    while let Some(part) = parts.pop() {
        if part < TRIALS * TRIALS || is_prime(part) {
            primes.push(part);
        } else {
            let divisor = (1..).find_map(|step| rho(part, step)).expect("the search has no end");
            parts.extend([divisor, part / divisor]);
        }
    }
    primes.sort_unstable();
    primes.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect()
}

/// A proper divisor of a composite, if the cycles of x² + `step` give one: Pollard's method, with
/// Brent's search for the cycle.
#[cfg(feature = "equation")]
fn rho(n: u64, step: u64) -> Option<u64> {
    use super::modular::gcd;
    let ring = Mod64::new(n.into()).ok()?;
    let (mut anchor, mut runner, mut taken) = (2, 2, 0u64);
    loop {
        let mut gaps = [0; 32];
        for gap in &mut gaps {
            runner = ring.add(&ring.mul(&runner, &runner), &step);
            *gap = runner.abs_diff(anchor);
        }
        if gcd(n, gaps.iter().fold(1, |product, gap| ring.mul(&product, gap))) > 1 {
            return gaps.iter().map(|&gap| gcd(n, gap)).find(|&common| 1 < common && common < n);
        }
        taken += 1;
        if taken.is_power_of_two() {
            anchor = runner;
        }
    }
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

    #[test]
    #[cfg(feature = "equation")]
    fn factors_are_primes_that_give_the_number() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let hard =
            [2039 * 2053, 2053 * 2053, 2053u64.pow(5), 4_294_967_291 * 4_294_967_279, u64::MAX];
        let random = (0..300).map(|k| rng.u64(1..=u64::MAX >> (k % 50)));
        for n in (1..2000).chain(hard).chain(random) {
            let found = factors(n);
            assert!(found.is_sorted_by(|a, b| a.0 < b.0), "{n}");
            assert!(found.iter().all(|&(prime, _)| is_prime(prime)), "{n}");
            assert_eq!(found.iter().map(|&(p, e)| p.pow(e as u32)).product::<u64>(), n);
        }
    }
}
