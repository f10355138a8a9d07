//! Values at points in geometric progression, by Bluestein's method.

use super::{
    Products, evaluate, interpolate, inverses, powers, reduced, reversed, running, trimmed,
};
use crate::Result;
use crate::ring::Ring;

/// r^(i·(i − 1)/2) for each i below `count`.
fn chirp<R: Ring>(ring: &R, r: &R::Elem, count: usize) -> Vec<R::Elem> {
    let mut values = running(ring, ring.one(), powers(ring, ring.one(), r, 64), count.min(64));
    while values.len() < count {
        let (known, more) = (values.len(), values.len().min(count - values.len()));
        let step = ring.pow(r, known as u64);
        let start = ring.mul(&values[known - 1], &ring.pow(r, known as u64 - 1));
        values.extend_from_within(..more);
        ring.multiply_each(&mut values[known..], &powers(ring, start, &step, more));
    }
    values
}

/// 1/r, if that is a residue. Other numbers would grow too large in a chirp.
fn residue_inverse<R: Ring>(ring: &R, r: &R::Elem) -> Option<R::Elem> {
    ring.inverse(r).filter(|_| ring.characteristic() != 0)
}

/// The values of f at a·r^i, for each i below `count`, with a = `start` and r = `ratio`.
///
/// It costs one product if r is an invertible residue, and otherwise as [`evaluate`].
pub fn evaluate_geometric<R: Ring>(
    ring: &R,
    f: &[R::Elem],
    start: &R::Elem,
    ratio: &R::Elem,
    count: usize,
) -> Vec<R::Elem> {
    let (a, r) = (ring.reduce(start.clone()), ring.reduce(ratio.clone()));
    let mut f = trimmed(ring, f).into_owned();
    let Some(inverse) = residue_inverse(ring, &r).filter(|_| !f.is_empty()) else {
        return evaluate(ring, &f, &powers(ring, a, &r, count));
    };
    // i·j = C(i + j, 2) − C(i, 2) − C(j, 2).
    let (n, down) = (f.len(), chirp(ring, &inverse, f.len().max(count)));
    ring.multiply_each(&mut f, &powers(ring, ring.one(), &a, n));
    ring.multiply_each(&mut f, &down[..n]);
    f.reverse();
    let mut values = Products::new(ring).part(&f, &chirp(ring, &r, n + count - 1), n - 1, count);
    ring.multiply_each(&mut values, &down[..count]);
    values
}

/// The n coefficients of the polynomial that has n `values` at a·r^i, with a = `start` and
/// r = `ratio`.
///
/// It costs two products if a and r are invertible residues, and otherwise as [`interpolate`].
///
/// # Errors
/// If the difference of two points is not a unit, as when they are equal.
pub fn interpolate_geometric<R: Ring>(
    ring: &R,
    start: &R::Elem,
    ratio: &R::Elem,
    values: &[R::Elem],
) -> Result<Vec<R::Elem>> {
    let (a, r) = (ring.reduce(start.clone()), ring.reduce(ratio.clone()));
    by_chirps(ring, &a, &r, values)
        .map_or_else(|| interpolate(ring, &powers(ring, a, &r, values.len()), values), Ok)
}

/// Lagrange's formula, in which every product has a closed form in s(k) = (1 − r)…(1 − r^k).
fn by_chirps<R: Ring>(
    ring: &R,
    a: &R::Elem,
    r: &R::Elem,
    values: &[R::Elem],
) -> Option<Vec<R::Elem>> {
    let (n, last, one) = (values.len(), values.len().checked_sub(1)?, ring.one());
    let (shrink, inverse) = (residue_inverse(ring, a)?, residue_inverse(ring, r)?);
    let factors = powers(ring, r.clone(), r, n).into_iter().map(|power| ring.sub(&one, &power));
    let s = running(ring, one.clone(), factors, n + 1);
    let mut signed = inverses(ring, &s[..n])?;
    let (mirrored, up) = (reversed(&signed), chirp(ring, r, n));
    signed.iter_mut().skip(1).step_by(2).for_each(|value| *value = ring.neg(value));

    // The distances from point i multiply to ±s(i)·s(last − i)·r^(C(last, 2) − C(last − i, 2)).
    let mut weights = reduced(ring, values);
    [&signed, &mirrored, &reversed(&up)].iter().for_each(|f| ring.multiply_each(&mut weights, f));
    let scale = ring.pow(&inverse, last as u64 * (last as u64).saturating_sub(1) / 2);

    // Coefficient k > 0 of Π (1 − r^i·x) is ±r^C(k, 2)·s(n)/(s(k)·s(n − k)).
    let mut product = signed;
    for factors in [&up[1..], &mirrored[..last], &vec![s[n].clone(); last]] {
        ring.multiply_each(&mut product[1..], factors);
    }
    let sums = evaluate_geometric(ring, &weights, &one, r, n);
    let mut f = reversed(&Products::new(ring).part(&sums, &product, 0, n));
    ring.multiply_each(&mut f, &powers(ring, scale, &shrink, n));
    Some(f)
}
