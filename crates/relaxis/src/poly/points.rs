//! Values at any points, and the polynomial with given values.

use super::{Products, add_multiple, inverses, reduced, reversed, trimmed};
use crate::function::offline;
use crate::ring::Ring;
use crate::{Error, ErrorKind, Result};

/// Up to so many points are treated one by one.
const LEAF: usize = 16;

/// Π (1 − p·x) over some points p, and the same for each half of them.
struct Tree<'p, E> {
    points: &'p [E],
    product: Vec<E>,
    halves: Option<Box<[Self; 2]>>,
}

impl<'p, E: Clone> Tree<'p, E> {
    fn new<R: Ring<Elem = E>>(on: &mut Products<R>, points: &'p [E]) -> Self {
        let ring = on.ring;
        if points.len() > LEAF {
            let (low, high) = points.split_at(points.len() / 2);
            let halves = [low, high].map(|half| Self::new(on, half));
            let product = on.whole(&halves[0].product, &halves[1].product);
            return Self { points, product, halves: Some(Box::new(halves)) };
        }
        let mut product = vec![ring.zero(); points.len() + 1];
        product[0] = ring.one();
        for (i, point) in points.iter().enumerate() {
            for k in (0..=i).rev() {
                product[k + 1] = ring.sub(&product[k + 1], &ring.mul(point, &product[k]));
            }
        }
        Self { points, product, halves: None }
    }

    /// f at each point. For an f of n terms, that is coefficient n − 1 of its reverse over 1 − p·x.
    fn evaluate<R: Ring<Elem = E>>(&self, on: &mut Products<R>, f: &[E], out: &mut Vec<E>) {
        let (ring, count) = (on.ring, self.points.len());
        let mut last = vec![ring.zero(); count.saturating_sub(f.len())];
        let all =
            offline::div(ring, &reversed(f), &self.product, f.len()).expect("a divisor from 1");
        last.extend_from_slice(&all[f.len().saturating_sub(count)..]);
        self.descend(on, &last, out);
    }

    /// The same from the `last` coefficients of the reverse over the product, one for each point.
    fn descend<R: Ring<Elem = E>>(&self, on: &mut Products<R>, last: &[E], out: &mut Vec<E>) {
        if let Some([low, high]) = self.halves.as_deref() {
            for (own, other) in [(low, high), (high, low)] {
                let last = on.part(&other.product, last, other.points.len(), own.points.len());
                own.descend(on, &last, out);
            }
            return;
        }
        // Horner's rule on the remainder of f, at all points side by side.
        let (ring, start) = (on.ring, out.len());
        out.resize(start + last.len(), ring.zero());
        for k in 0..last.len() {
            let term = ring.dot(&ring.zero(), &self.product[..=k], &last[..=k]);
            ring.multiply_each(&mut out[start..], self.points);
            out[start..].iter_mut().for_each(|value| *value = ring.add(value, &term));
        }
    }

    /// The numerator of Σ w/(1 − p·x), with one weight w for each point.
    fn combine<R: Ring<Elem = E>>(&self, on: &mut Products<R>, weights: &[E]) -> Vec<E> {
        if let Some([low, high]) = self.halves.as_deref() {
            let (first, second) = weights.split_at(low.points.len());
            let (a, b) = (low.combine(on, first), high.combine(on, second));
            return on.cross([&a, &high.product], [&b, &low.product]);
        }
        // Coefficient k of the sum is Σ w·p^k.
        let (ring, mut terms) = (on.ring, weights.to_vec());
        let mut above = vec![ring.zero(); weights.len()];
        for k in 0..weights.len() {
            let sum = terms.iter().fold(ring.zero(), |sum, term| ring.add(&sum, term));
            add_multiple(ring, &mut above[k..], &sum, &self.product);
            ring.multiply_each(&mut terms, self.points);
        }
        above
    }
}

/// The value of f at each of m `points`, which may repeat.
///
/// It costs O(M(n) + m·M(k)/k·log k) for an f of n terms and k = min(n, m), and has no division.
pub fn evaluate<R: Ring>(ring: &R, f: &[R::Elem], points: &[R::Elem]) -> Vec<R::Elem> {
    let (f, points, on) = (trimmed(ring, f), reduced(ring, points), &mut Products::new(ring));
    let mut values = Vec::with_capacity(points.len());
    for run in points.chunks(f.len().max(LEAF).next_power_of_two()) {
        Tree::new(on, run).evaluate(on, &f, &mut values);
    }
    values
}

/// The n coefficients of the polynomial that has these `values` at n `points`, in O(M(n) log n).
///
/// # Errors
/// If the lengths differ, or the difference of two points is not a unit, as when they are equal.
pub fn interpolate<R: Ring>(
    ring: &R,
    points: &[R::Elem],
    values: &[R::Elem],
) -> Result<Vec<R::Elem>> {
    let n = points.len();
    if values.len() != n {
        let message = format!("there are {n} points and {} values", values.len());
        return Err(Error::new(ErrorKind::InvalidArgument, message));
    }
    let (points, on) = (reduced(ring, points), &mut Products::new(ring));
    let tree = Tree::new(on, &points);
    // The derivative of Π (x − p) is, at each point, the product of its distances from the others.
    let slope = |k: usize| ring.mul(&tree.product[n - k], &ring.integer(k as i64));
    let mut distances = Vec::with_capacity(n);
    tree.evaluate(on, &(1..=n).map(slope).collect::<Vec<_>>(), &mut distances);
    let mut weights = inverses(ring, &distances).ok_or_else(|| {
        let place = distances.iter().position(|value| ring.inverse(value).is_none()).unwrap_or(0);
        let message = format!(
            "the point {:?} is repeated, or its difference from another is not invertible",
            points[place]
        );
        Error::new(ErrorKind::NotInvertible, message)
    })?;
    ring.multiply_each(&mut weights, &reduced(ring, values));
    Ok(reversed(&tree.combine(on, &weights)))
}
