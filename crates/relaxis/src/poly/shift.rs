//! A polynomial at x + c, from its coefficients or from its values.

use super::{Products, add, evaluate, interpolate, inverses, powers, reduced, reversed, running};
use crate::Result;
use crate::ring::Ring;

/// Up to so many terms are shifted by Horner's rule.
const LEAF: usize = 16;

/// k! and 1/k! for each k below `count`, if those are residues.
fn factorials<R: Ring>(ring: &R, count: usize) -> Option<[Vec<R::Elem>; 2]> {
    (ring.characteristic() != 0).then_some(())?;
    let values = running(ring, ring.one(), (1..).map(|k| ring.integer(k)), count);
    inverses(ring, &values).map(|inverses| [values, inverses])
}

/// The coefficients of f(x + c), as many as f has.
///
/// For n terms it costs one product on residues where (n − 1)! is a unit. Otherwise it costs
/// O(M(n) log n), and has no division.
pub fn taylor_shift<R: Ring>(ring: &R, f: &[R::Elem], c: &R::Elem) -> Vec<R::Elem> {
    let (mut f, c, on) = (reduced(ring, f), ring.reduce(c.clone()), &mut Products::new(ring));
    let n = f.len();
    let Some([factorials, inverses]) = factorials(ring, n) else {
        let mut squares = vec![vec![c, ring.one()]];
        while 1 << squares.len() < n {
            let last = &squares[squares.len() - 1];
            squares.push(on.whole(last, last));
        }
        return by_halves(on, &f, &squares);
    };
    let mut weights = powers(ring, ring.one(), &c, n);
    ring.multiply_each(&mut weights, &inverses);
    ring.multiply_each(&mut f, &factorials);
    f.reverse();
    f = on.part(&f, &weights, 0, n);
    f.reverse();
    ring.multiply_each(&mut f, &inverses);
    f
}

/// f(x + c), given (x + c)^(2^k) for each 2^k below the length of f.
fn by_halves<R: Ring>(
    on: &mut Products<R>,
    f: &[R::Elem],
    squares: &[Vec<R::Elem>],
) -> Vec<R::Elem> {
    let (ring, n) = (on.ring, f.len());
    if n <= LEAF {
        let mut f = f.to_vec();
        for k in (0..n).rev().flat_map(|first| first + 1..n) {
            f[k - 1] = ring.add(&f[k - 1], &ring.mul(&squares[0][0], &f[k]));
        }
        return f;
    }
    let level = (n - 1).ilog2() as usize;
    let (low, high) = f.split_at(1 << level);
    let (mut sum, high) = (by_halves(on, low, squares), by_halves(on, high, squares));
    add(ring, &mut sum, &on.whole(&high, &squares[level]), 0);
    sum
}

/// The values at c, c + 1, …, `count` in all, of the polynomial of n terms that has n `values` at
/// 0, 1, ….
///
/// It costs one product modulo a prime, and otherwise at most as [`interpolate`] and [`evaluate`].
///
/// # Errors
/// If (n − 1)! is not a unit.
pub fn shift_samples<R: Ring>(
    ring: &R,
    values: &[R::Elem],
    c: &R::Elem,
    count: usize,
) -> Result<Vec<R::Elem>> {
    let (values, c) = (reduced(ring, values), ring.reduce(c.clone()));
    if let Some(shifted) = by_lagrange(ring, &values, &c, count) {
        return Ok(shifted);
    }
    let f = interpolate(ring, &consecutive(ring, &ring.zero(), 0, values.len()), &values)?;
    Ok(evaluate(ring, &f, &consecutive(ring, &c, 0, count)))
}

/// c + `first`, c + `first` + 1, …, `count` in all.
fn consecutive<R: Ring>(ring: &R, c: &R::Elem, first: i64, count: usize) -> Vec<R::Elem> {
    let (start, one) = (ring.add(c, &ring.integer(first)), ring.one());
    std::iter::successors(Some(start), |last| Some(ring.add(last, &one))).take(count).collect()
}

/// f(t) = t·(t − 1)…(t − last)·Σ w_i/(t − i), if each distance t − i is 0 or a unit.
fn by_lagrange<R: Ring>(
    ring: &R,
    values: &[R::Elem],
    c: &R::Elem,
    count: usize,
) -> Option<Vec<R::Elem>> {
    let (n, last) = (values.len(), values.len().checked_sub(1)?);
    let [_, mut weights] = factorials(ring, n)?;
    let mut mirrored = reversed(&weights);
    mirrored.iter_mut().rev().skip(1).step_by(2).for_each(|value| *value = ring.neg(value));
    ring.multiply_each(&mut weights, &mirrored);
    ring.multiply_each(&mut weights, values);

    // A distance of 0 spoils only the points whose values are given.
    let mut distances = consecutive(ring, c, -(last as i64), last + count);
    let zeros: Vec<_> = (0..distances.len()).filter(|&j| ring.is_zero(&distances[j])).collect();
    zeros.iter().for_each(|&j| distances[j] = ring.one());
    let mut shifted = Products::new(ring).part(&weights, &inverses(ring, &distances)?, last, count);
    let products = running(ring, ring.one(), distances, n + count);
    ring.multiply_each(&mut shifted, &products[n..]);
    ring.multiply_each(&mut shifted, &inverses(ring, &products[..count])?);
    for j in zeros {
        (j.saturating_sub(last)..count.min(j + 1))
            .for_each(|k| shifted[k] = values[k + last - j].clone());
    }
    Some(shifted)
}
