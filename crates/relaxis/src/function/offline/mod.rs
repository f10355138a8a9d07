//! Truncated operations on known series.
//!
//! An argument is a slice of coefficients, zero past its end, and the result has exactly `n`.
//! Each costs O(n log n) ring operations unless it says otherwise. With floats, the quotient,
//! logarithm, exponential and powers follow their recurrences, in O(n log² n), which is more
//! accurate than Newton's method.
//!
//! ```
//! use relaxis::function::offline;
//! use relaxis::ring::{Mod32, Ring};
//!
//! let ring = Mod32::new(998_244_353)?;
//! let minus_one = ring.integer(-1);
//! assert_eq!(offline::inv(&ring, &[1, minus_one, minus_one], 6)?, [1, 1, 2, 3, 5, 8]);
//! assert_eq!(offline::revert(&ring, &[0, 1, minus_one], 6)?, [0, 1, 1, 2, 5, 14]);
//! # Ok::<(), relaxis::Error>(())
//! ```

mod composition;
mod halving;
mod newton;
mod powers;
mod workspace;

pub use composition::{compose, revert};
pub(crate) use halving::project_powers;
pub use powers::{pow, sqrt};
pub use workspace::Workspace;

use super::constants::{not_in_ring, not_invertible, pole};
use super::reciprocals::{divide_by_indices, multiply_by_indices};
use crate::Result;
use crate::product::offline::{product_range, zeros};
use crate::ring::Ring;
use relaxis_ntt::support::vectorised;
use std::borrow::Cow;

/// The first `n` coefficients of a·b.
pub fn product<R: Ring>(ring: &R, a: &[R::Elem], b: &[R::Elem], n: usize) -> Vec<R::Elem> {
    product_range(ring, &argument(ring, a, n), &argument(ring, b, n), 0..n)
}

/// The coefficients of a·w in which every element of `a` takes part: those from `a.len() − 1` to
/// `w.len() − 1`. There are none if `a` is empty or longer than `w`.
pub fn middle_product<R: Ring>(ring: &R, a: &[R::Elem], w: &[R::Elem]) -> Vec<R::Elem> {
    let indices = a.len().checked_sub(1).map_or(0..0, |first| first..w.len());
    product_range(ring, &argument(ring, a, a.len()), &argument(ring, w, w.len()), indices)
}

/// The first `n` coefficients of 1/f.
///
/// # Errors
/// If f₀ is not a unit.
pub fn inv<R: Ring>(ring: &R, f: &[R::Elem], n: usize) -> Result<Vec<R::Elem>> {
    div(ring, &[ring.one()], f, n)
}

/// The first `n` coefficients of h/f. Leading zeros of f cancel against those of h.
///
/// # Errors
/// If h starts before f, or the ring cannot divide by the leading coefficient of f.
pub fn div<R: Ring>(ring: &R, h: &[R::Elem], f: &[R::Elem], n: usize) -> Result<Vec<R::Elem>> {
    if n == 0 || ring.characteristic() == 1 {
        return Ok(vec![ring.zero(); n]);
    }
    let shift = valuation(ring, f).ok_or_else(|| not_invertible(ring, &0, 0))?;
    if valuation(ring, &h[..shift.min(h.len())]).is_some() {
        return Err(pole());
    }
    let h = argument(ring, &h[shift.min(h.len())..], n);
    newton::quotient(ring, h, &argument(ring, &f[shift..], n), n)
}

/// The first `n` coefficients of log f.
///
/// # Errors
/// If f₀ has no logarithm (in an exact ring it must be 1), or the ring cannot divide by an index.
pub fn log<R: Ring>(ring: &R, f: &[R::Elem], n: usize) -> Result<Vec<R::Elem>> {
    if n == 0 || ring.is_zero(&ring.one()) {
        return Ok(vec![ring.zero(); n]);
    }
    let (f, constant) = (argument(ring, f, n), constant_term(ring, f));
    let start = ring.log(&constant).ok_or_else(|| not_in_ring("logarithm", &constant))?;
    let mut g = newton::quotient(ring, rate(ring, &f, n).into(), &f, n)?;
    g[0] = start;
    divide_by_indices(ring, &mut g[1..], 1)?;
    Ok(g)
}

/// The first `n` coefficients of exp f.
///
/// # Errors
/// If f₀ has no exponential (in an exact ring it must be 0), or the ring cannot divide by an index.
pub fn exp<R: Ring>(ring: &R, f: &[R::Elem], n: usize) -> Result<Vec<R::Elem>> {
    if n == 0 {
        return Ok(Vec::new());
    }
    let (f, constant) = (argument(ring, f, n), constant_term(ring, f));
    let start = ring.exp(&constant).ok_or_else(|| not_in_ring("exponential", &constant))?;
    newton::exponential(ring, start, &rate(ring, &f, f.len()), n)
}

/// The first `n` coefficients of a caller's series in canonical form, without zeros at the end.
pub(crate) fn argument<'a, R: Ring>(ring: &R, f: &'a [R::Elem], n: usize) -> Cow<'a, [R::Elem]> {
    let f = &f[..f[..n.min(f.len())]
        .iter()
        .rposition(|value| !ring.is_zero(value))
        .map_or(0, |last| last + 1)];
    if ring.are_reduced(f) {
        return Cow::Borrowed(f);
    }
    f.iter().map(|value| ring.reduce(value.clone())).collect()
}

fn constant_term<R: Ring>(ring: &R, f: &[R::Elem]) -> R::Elem {
    f.first().map_or_else(|| ring.zero(), |value| ring.reduce(value.clone()))
}

/// The index of the first coefficient that is not zero.
fn valuation<R: Ring>(ring: &R, f: &[R::Elem]) -> Option<usize> {
    f.iter().position(|value| !ring.is_zero(&ring.reduce(value.clone())))
}

/// `n` coefficients of x·f′, where f has no more.
fn rate<R: Ring>(ring: &R, f: &[R::Elem], n: usize) -> Vec<R::Elem> {
    let mut rate = padded(ring, f, n);
    multiply_by_indices(ring, &mut rate[..f.len()]);
    rate
}

/// `n` coefficients of f, which has no more.
fn padded<R: Ring>(ring: &R, f: &[R::Elem], n: usize) -> Vec<R::Elem> {
    let mut values = zeros(ring, n);
    values[..f.len()].clone_from_slice(f);
    values
}

fn negate<R: Ring>(ring: &R, values: &mut [R::Elem]) {
    let ring = ring.clone();
    vectorised(move || values.iter_mut().for_each(|value| *value = ring.neg(value)));
}
