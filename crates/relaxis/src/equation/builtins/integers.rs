//! Functions of integers: primes, digits and bits.

use std::sync::{Mutex, PoisonError};

use super::exact::{self, not_integer, show, small};
use crate::equation::limits::{MAX_SIEVE, MAX_STEPS};
use crate::ring::exact::big::{BitTest, IBig, RBig, UBig, UnsignedAbs};
use crate::{Error, ErrorKind, Result};

pub(super) fn whole(value: &RBig) -> Result<&IBig> {
    value.is_int().then(|| value.numerator()).ok_or_else(|| not_integer("this argument", value))
}

pub(super) fn at_least(least: i64, value: &RBig) -> Result<&IBig> {
    if *value < least.into() {
        let message = format!("this argument must be at least {least}, not {}", show(value));
        return Err(Error::new(ErrorKind::InvalidArgument, message));
    }
    whole(value)
}

/// Term n of a sequence of the second order, a step at a time.
pub(super) fn recurrent(first: [i64; 2], [p, q]: [i64; 2], n: &RBig) -> Result<RBig> {
    let n = whole(n).map(|_| small(n))?.filter(|n| n.unsigned_abs() < MAX_STEPS.isqrt());
    let n =
        n.ok_or_else(|| Error::exceeded("this index is too large", MAX_STEPS.isqrt(), "steps"))?;
    let ([mut a, mut b], [p, q]) = (first.map(RBig::from), [p, q].map(RBig::from));
    for _ in 0..n.abs() {
        (a, b) = if n > 0 { (b.clone(), &p * b + &q * a) } else { ((b - &p * &a) / &q, a) };
    }
    Ok(a)
}

/// Reads the list of all primes up to at least `end`.
fn with_primes<T>(end: f64, read: impl FnOnce(&[u32]) -> T) -> Result<T> {
    static PRIMES: Mutex<(usize, Vec<u32>)> = Mutex::new((0, Vec::new()));
    if end >= MAX_SIEVE as f64 {
        return Err(Error::exceeded("the primes are too large to list", MAX_SIEVE.ilog2(), "bits"));
    }
    let (known, primes) = &mut *PRIMES.lock().unwrap_or_else(PoisonError::into_inner);
    if *known <= end as usize {
        *known = (end as usize + 1).next_power_of_two().max(1 << 10);
        let mut composite = vec![0u64; *known / 128];
        *primes = vec![2];
        for p in (3..*known).step_by(2) {
            if composite[p / 128] >> (p / 2 % 64) & 1 == 0 {
                primes.push(p as u32);
                (p.saturating_mul(p) / 2..*known / 2)
                    .step_by(p)
                    .for_each(|k| composite[k / 64] |= 1 << (k % 64));
            }
        }
    }
    Ok(read(primes))
}

pub(super) fn prime(n: &[RBig]) -> Result<RBig> {
    let n = at_least(1, &n[0])?.to_f64().value();
    // Rosser's bound holds from n = 6 on.
    let bound = n * (n.ln() + n.max(3.0).ln().ln()) + 16.0;
    with_primes(bound, |primes| primes[n as usize - 1].into())
}

pub(super) fn prime_count(n: &[RBig]) -> Result<RBig> {
    let n = n[0].floor().to_f64().value();
    with_primes(n, |primes| primes.partition_point(|&p| f64::from(p) <= n).into())
}

/// The number of prime factors, with their repeats or without.
pub(super) fn factor_count(n: &RBig, repeats: bool) -> Result<RBig> {
    Ok(exact::primes(n)?.map(|(_, count)| if repeats { count } else { 1 }).sum::<usize>().into())
}

/// The digits of |n| in a base, the lowest first.
fn digits(n: &RBig, base: &RBig) -> Result<impl Iterator<Item = UBig> + use<>> {
    let (n, base) = (whole(n)?.unsigned_abs(), at_least(2, base)?.unsigned_abs());
    if n.bit_len() > 1 << 16 {
        return Err(exact::too_large(1 << 16));
    }
    let divisor = base.clone();
    let rests = std::iter::successors(Some(n), move |n| Some(n / &divisor));
    Ok(rests.take_while(|n| !n.is_zero()).map(move |n| n % &base))
}

pub(super) fn digit_sum(n: &RBig, base: &RBig) -> Result<RBig> {
    Ok(digits(n, base)?.sum::<UBig>().into())
}

pub(super) fn valuation(n: &[RBig]) -> Result<RBig> {
    let first = digits(&n[0], &n[1])?.position(|digit| !digit.is_zero());
    first
        .map(RBig::from)
        .ok_or_else(|| Error::new(ErrorKind::InvalidArgument, "0 has no valuation"))
}

pub(super) fn bitwise(n: &[RBig], operation: fn(&IBig, &IBig) -> IBig) -> Result<RBig> {
    Ok(operation(whole(&n[0])?, whole(&n[1])?).into())
}
