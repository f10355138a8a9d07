//! Composition and reversion.

use super::powers::through_logarithm;
use super::{argument, constant_term, div, halving, padded, product, rate};
use crate::function::constants::not_invertible;
use crate::function::reciprocals::divide_by_indices;
use crate::ring::Ring;
use crate::{Error, ErrorKind, Result};

/// The first `n` coefficients of f(g), in O(n log² n) ring operations and with no division.
///
/// # Errors
/// If g₀ is not 0.
pub fn compose<R: Ring>(ring: &R, f: &[R::Elem], g: &[R::Elem], n: usize) -> Result<Vec<R::Elem>> {
    starts_at_zero(ring, g, "the inner series of a composition")?;
    if n == 0 {
        return Ok(Vec::new());
    }
    Ok(halving::compose(ring, &argument(ring, f, n), &argument(ring, g, n), n))
}

/// The first `n` coefficients of the g with f(g) = x. That costs about one composition on
/// residues where each index is a unit, and otherwise two.
///
/// # Errors
/// If f₀ is not 0, or f₁ is not a unit.
pub fn revert<R: Ring>(ring: &R, f: &[R::Elem], n: usize) -> Result<Vec<R::Elem>> {
    starts_at_zero(ring, f, "a series to revert")?;
    let slope = constant_term(ring, f.get(1..).unwrap_or_default());
    let inverse = ring.inverse(&slope).ok_or_else(|| not_invertible(ring, &slope, 1))?;
    if n <= 2 {
        return Ok([ring.zero(), inverse][..n].to_vec());
    }
    if let Some(g) = by_projection(ring, &argument(ring, f, n), inverse, n) {
        return Ok(g);
    }
    // Newton's step subtracts (f(g) − x)/f′(g), and 1/f′(g) is g′/(f(g))′.
    let mut g = revert(ring, f, n.div_ceil(2))?;
    let (image, missing) = (compose(ring, f, &g, n)?, n - g.len());
    let step = div(ring, &rate(ring, &g, g.len()), &rate(ring, &image, n), missing)?;
    let correction = product(ring, &image[g.len()..], &step, missing);
    g.extend(correction.iter().map(|value| ring.neg(value)));
    Ok(g)
}

/// The reversion of f from 1/f₁, if the ring is one of residues with the inverses for it.
///
/// By Lagrange's formula with m = n − 1, coefficient m − k of (x/g)^m is m/k times coefficient m
/// of f^k. A constant factor does not change the logarithmic derivative, so m is left out.
fn by_projection<R: Ring>(
    ring: &R,
    f: &[R::Elem],
    start: R::Elem,
    n: usize,
) -> Option<Vec<R::Elem>> {
    // Rationals would grow in the logarithm, and floats would cancel.
    let modulus = ring.characteristic();
    let mut factors = (2..n as u128).take_while(|d| d * d <= modulus);
    if modulus < n as u128 || factors.any(|d| modulus.is_multiple_of(d)) {
        return None;
    }
    let mut power = halving::project_powers(ring, padded(ring, &[ring.one()], n), f);
    power.pop();
    power.reverse();
    divide_by_indices(ring, &mut power, 1).ok()?;
    power.reverse();
    let exponent = ring.inverse(&ring.integer(1 - n as i64))?;
    let mut g = through_logarithm(ring, &power, &exponent, start, n - 1)?;
    g.insert(0, ring.zero());
    Some(g)
}

fn starts_at_zero<R: Ring>(ring: &R, f: &[R::Elem], role: &str) -> Result<()> {
    let constant = constant_term(ring, f);
    if ring.is_zero(&constant) {
        return Ok(());
    }
    Err(Error::new(
        ErrorKind::InvalidArgument,
        format!("{role} must have constant term 0, and this one has {constant:?}"),
    ))
}
