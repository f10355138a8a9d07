//! Square matrices of truncated series, by Newton's method. Lengths are powers of two.

use crate::function::reciprocals::{indices, invert_each};
use crate::product::blockwise::{Matrix, Multiplier};
use crate::ring::Ring;
use crate::series::solve::negated_inverse;

/// Adds a multiple of `other` to `sum`, which grows to hold it.
pub(super) fn add<R: Ring>(
    ring: &R,
    sum: &mut Vec<R::Elem>,
    factor: Option<&R::Elem>,
    other: &[R::Elem],
) {
    sum.resize(sum.len().max(other.len()), ring.zero());
    ring.add_multiple(&mut sum[..other.len()], factor, other);
}

/// x·f′ + `shift`·f.
pub(super) fn theta<R: Ring>(ring: &R, f: &[R::Elem], shift: &R::Elem) -> Vec<R::Elem> {
    let mut result = indices(ring, 0, f.len());
    ring.multiply_each(&mut result, f);
    ring.add_multiple(&mut result, Some(shift), f);
    result
}

pub(super) fn negated<R: Ring>(ring: &R, mut matrix: Matrix<R::Elem>) -> Matrix<R::Elem> {
    matrix.iter_mut().flatten().flatten().for_each(|value| *value = ring.neg(value));
    matrix
}

/// The constant matrix with these entries, row by row.
fn constant<R: Ring>(ring: &R, entries: &[R::Elem]) -> Matrix<R::Elem> {
    let series = |value: &R::Elem| Vec::from_iter((!ring.is_zero(value)).then(|| value.clone()));
    entries
        .chunks(entries.len().isqrt().max(1))
        .map(|row| row.iter().map(series).collect())
        .collect()
}

/// Appends the `upper` halves to entries of the length `half`.
fn extend<R: Ring>(ring: &R, lower: &mut Matrix<R::Elem>, upper: Matrix<R::Elem>, half: usize) {
    for (entry, upper) in lower.iter_mut().flatten().zip(upper.into_iter().flatten()) {
        if !upper.is_empty() {
            entry.resize(half, ring.zero());
            entry.extend(upper);
        }
    }
}

/// Doubles the length of the inverse of `matrix`, from `half`.
fn refine<R: Ring>(
    ring: &R,
    matrix: &Matrix<R::Elem>,
    (inverse, by_inverse): (&mut Matrix<R::Elem>, &mut Multiplier<R>),
    half: usize,
) {
    let excess = Multiplier::new(ring, matrix, half, true).times(ring, inverse.clone());
    extend(ring, inverse, negated(ring, by_inverse.times(ring, excess)), half);
}

/// The inverse to `size` terms, if there is one.
pub(super) fn inverse<R: Ring>(
    ring: &R,
    matrix: &Matrix<R::Elem>,
    size: usize,
) -> Option<Matrix<R::Elem>> {
    let first = |entry: &Vec<R::Elem>| entry.first().map_or_else(|| ring.zero(), |c| ring.neg(c));
    let mut start = Vec::new();
    negated_inverse(ring, &matrix.iter().flatten().map(first).collect::<Vec<_>>(), &mut start)?;
    let mut inverse = constant(ring, &start);
    let is_constant = matrix.iter().flatten().all(|entry| entry.len() <= 1);
    for half in (0..size.ilog2()).map(|level| 1 << level).filter(|_| !is_constant) {
        let mut by_inverse = Multiplier::new(ring, &inverse, half, false);
        refine(ring, matrix, (&mut inverse, &mut by_inverse), half);
    }
    Some(inverse)
}

/// The Y with x·Y′ = `rates`·Y that starts with the identity, and its inverse, to `size` terms. The
/// rates have no constant term.
pub(super) fn fundamental<R: Ring>(
    ring: &R,
    rates: &Matrix<R::Elem>,
    size: usize,
) -> Option<[Matrix<R::Elem>; 2]> {
    let count = rates.len();
    let identity = (0..count * count).map(|i| ring.integer((i % (count + 1) == 0).into()));
    let mut y = constant(ring, &identity.collect::<Vec<_>>());
    let mut inverse = y.clone();
    for half in (0..size.ilog2()).map(|level| 1 << level) {
        let mut by_inverse = Multiplier::new(ring, &inverse, half, false);
        let errors = Multiplier::new(ring, rates, half, true).times(ring, y.clone());
        let mut slopes = by_inverse.times(ring, errors);
        let factors = invert_each(ring, indices(ring, half, half))?;
        slopes.iter_mut().flatten().for_each(|entry| ring.multiply_each(entry, &factors));
        let upper = Multiplier::new(ring, &y, half, false).times(ring, slopes);
        extend(ring, &mut y, upper, half);
        refine(ring, &y, (&mut inverse, &mut by_inverse), half);
    }
    Some([y, inverse])
}
