//! Far terms of rational series, by Bostan and Mori's halving.

use super::{Products, add, reduced, trimmed, unit};
use crate::function::offline;
use crate::product::offline::zeros;
use crate::ring::Ring;
use crate::{Error, ErrorKind, Result};
use std::ops::Range;

/// About the most bits in an exact term.
const LARGEST_BITS: u64 = 1 << 26;

/// Coefficient `index` of the series p/q, in O(M(d) log `index`) for d terms in p and q.
///
/// # Errors
/// If q₀ is not a unit, or exact numbers would pass about 2²⁶ bits.
pub fn far_term<R: Ring>(ring: &R, p: &[R::Elem], q: &[R::Elem], index: u64) -> Result<R::Elem> {
    Ok(far_terms(ring, p, q, index, 1)?.remove(0))
}

/// `count` coefficients of the series p/q from index `first` on, in O(M(d) log `first` + M(`count`))
/// for d terms in p and q.
///
/// # Errors
/// If q₀ is not a unit, or exact numbers would pass about 2²⁶ bits.
pub fn far_terms<R: Ring>(
    ring: &R,
    p: &[R::Elem],
    q: &[R::Elem],
    first: u64,
    count: usize,
) -> Result<Vec<R::Elem>> {
    let (p, q) = (trimmed(ring, p), trimmed(ring, q));
    let scale =
        unit(ring, q.first().unwrap_or(&ring.zero()), "the constant term of the denominator")?;
    if p.is_empty() || count == 0 {
        return Ok(zeros(ring, count));
    }
    let [p, q] = [p, q].map(|f| f.iter().map(|value| ring.mul(value, &scale)).collect::<Vec<_>>());
    let (on, first) = (&mut Products::new(ring), u128::from(first));
    let start = first.saturating_sub(p.len() as u128 - 1);
    let window = reciprocal(on, q, start..first + count as u128)?;
    Ok(on.part(&p, &window, (first - start) as usize, count))
}

/// The coefficients of 1/q at some `indices`, where q₀ = 1.
///
/// With v(x²) = q(x)·q(−x), they are those of q(−x)/v(x²), which needs 1/v at half the indices.
fn reciprocal<R: Ring>(
    on: &mut Products<R>,
    mut q: Vec<R::Elem>,
    indices: Range<u128>,
) -> Result<Vec<R::Elem>> {
    let (ring, Range { start, end }) = (on.ring, indices);
    let (count, degree) = ((end - start) as usize, q.len() as u128 - 1);
    if start <= degree + count as u128 {
        return Ok(offline::inv(ring, &q, end as usize)?.split_off(start as usize));
    }
    if q.iter().any(|value| outgrows(ring, value, degree as u64, start)) {
        return Err(Error::exceeded("these exact terms are too large", LARGEST_BITS, "bits"));
    }
    let [even, odd] = [0, 1].map(|i| q.iter().skip(i).step_by(2).cloned().collect::<Vec<_>>());
    let (mut v, mut odd) = (on.whole(&even, &even), on.whole(&odd, &odd));
    odd.iter_mut().for_each(|value| *value = ring.neg(value));
    add(ring, &mut v, &odd, 1);
    let low = (start - degree) / 2;
    let halved = reciprocal(on, v, low..end.div_ceil(2))?;
    let mut spread = zeros(ring, 2 * halved.len());
    spread.iter_mut().step_by(2).zip(halved).for_each(|(to, value)| *to = value);
    q.iter_mut().skip(1).step_by(2).for_each(|value| *value = ring.neg(value));
    Ok(on.part(&q, &spread, (start - 2 * low) as usize, count))
}

/// Whether an exact coefficient of a denominator shows that the numbers on the way to `index` will
/// not fit. One that is longer than roots of unity could make it doubles in length at each halving.
fn outgrows<R: Ring>(ring: &R, value: &R::Elem, degree: u64, index: u128) -> bool {
    let growth = u64::try_from(index / 2 * u128::from(1 + degree / 16)).unwrap_or(u64::MAX);
    !ring.power_fits(value, LARGEST_BITS / (2 * degree + 64)) && !ring.power_fits(value, growth)
}

/// `count` terms from index `first` on of the sequence that begins with `initial`, and goes on by
/// a(n) = c₀·a(n − 1) + c₁·a(n − 2) + … for the `coefficients` c. It costs as [`far_terms`].
///
/// # Errors
/// If there are fewer initial terms than coefficients, or exact numbers would grow too large.
pub fn recurrence_terms<R: Ring>(
    ring: &R,
    initial: &[R::Elem],
    coefficients: &[R::Elem],
    first: u64,
    count: usize,
) -> Result<Vec<R::Elem>> {
    let (order, given) = (coefficients.len(), initial.len());
    if given < order {
        let message = format!("a recurrence of order {order} needs as many terms, not {given}");
        return Err(Error::new(ErrorKind::InvalidArgument, message));
    }
    let mut q = vec![ring.one()];
    q.extend(reduced(ring, coefficients).iter().map(|value| ring.neg(value)));
    far_terms(ring, &offline::product(ring, initial, &q, given), &q, first, count)
}
