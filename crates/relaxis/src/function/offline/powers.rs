//! Rational powers of a known series.

use super::{argument, newton, padded, product, rate, valuation};
use crate::Result;
use crate::function::constants::{Exponent, pole};
use crate::function::power::Power;
use crate::ring::Ring;

/// Up to this exponent, plain products are cheaper than a logarithm and an exponential.
const MAX_PLAIN_EXPONENT: i64 = 8;

/// The first `n` coefficients of f^(`numerator`/`denominator`), with 0⁰ = 1.
///
/// Where the ring cannot divide by an index, the cost grows by a factor of log n times the
/// number of bits in the exponent.
///
/// # Errors
/// If the denominator is 0 or 2⁶³ or more, the result is not a power series, the leading
/// coefficient lacks the root or inverse that it needs, or the ring cannot divide by the denominator.
pub fn pow<R: Ring>(
    ring: &R,
    f: &[R::Elem],
    numerator: i64,
    denominator: u64,
    n: usize,
) -> Result<Vec<R::Elem>> {
    let exponent = Exponent::new(numerator, denominator)?;
    let mut result = vec![ring.zero(); n];
    if n == 0 || ring.characteristic() == 1 {
        return Ok(result);
    }
    match valuation(ring, f) {
        _ if numerator == 0 => result[0] = ring.one(),
        None if numerator < 0 => return Err(pole()),
        None => {}
        Some(start) => {
            result.truncate(exponent.valuation(start)?);
            result.shrink_to_fit();
            let rest = n - result.len();
            if rest > 0 {
                let u = argument(ring, &f[start..], rest);
                let mut power = power_of_unit(ring, &u, exponent, rest)?;
                power.splice(..0, result);
                return Ok(power);
            }
        }
    }
    Ok(result)
}

/// The first `n` coefficients of √f.
///
/// # Errors
/// As [`pow`].
pub fn sqrt<R: Ring>(ring: &R, f: &[R::Elem], n: usize) -> Result<Vec<R::Elem>> {
    pow(ring, f, 1, 2, n)
}

fn power_of_unit<R: Ring>(
    ring: &R,
    u: &[R::Elem],
    exponent: Exponent,
    n: usize,
) -> Result<Vec<R::Elem>> {
    let start = exponent.of(ring, &u[0])?;
    if let Exponent { numerator: e @ 1..=MAX_PLAIN_EXPONENT, denominator: 1 } = exponent {
        return Ok((0..e.ilog2()).rev().fold(padded(ring, u, n), |power, bit| {
            let square = product(ring, &power, &power, n);
            if e >> bit & 1 == 1 { product(ring, &square, u, n) } else { square }
        }));
    }
    // Rationals would grow in the logarithm, and floats would cancel.
    if ring.characteristic() != 0
        && let Some(e) =
            ring.divide(&ring.integer(exponent.numerator), &ring.integer(exponent.denominator))
        && let Some(power) = through_logarithm(ring, u, &e, start, n)
    {
        return Ok(power);
    }
    let (u, mut power) = (padded(ring, u, n), Power::new(ring, exponent, &u[0])?);
    (1..=n).map(|known| power.next(&u[..known])).collect()
}

/// `start`·(u/u₀)^e, if the ring has all the inverses for that. Its logarithmic derivative is e
/// times that of u, so the cost does not depend on e.
pub(super) fn through_logarithm<R: Ring>(
    ring: &R,
    u: &[R::Elem],
    e: &R::Elem,
    start: R::Elem,
    n: usize,
) -> Option<Vec<R::Elem>> {
    ring.inverse(&u[0])?;
    let mut growth = newton::quotient(ring, rate(ring, u, n).into(), u, n).ok()?;
    let factors = vec![e.clone(); n.min(1 << 10)];
    growth.chunks_mut(factors.len()).for_each(|batch| ring.multiply_each(batch, &factors));
    newton::exponential(ring, start, &growth, n).ok()
}
