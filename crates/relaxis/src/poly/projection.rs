//! One linear form of many powers.

use super::{reduced, reversed, taylor_shift};
use crate::function::offline::{self, argument, project_powers};
use crate::ring::Ring;

/// Σ w_j·[x^j] f^i for each i below `count`, with n `weights` w. To have coefficient n − 1 of each
/// power, let the last weight be 1 and the others 0.
///
/// It costs O(M(n) log n + M(`count`)), by Kinoshita and Li's method, and has no division.
pub fn power_projection<R: Ring>(
    ring: &R,
    weights: &[R::Elem],
    f: &[R::Elem],
    count: usize,
) -> Vec<R::Elem> {
    let (n, mut g) = (weights.len(), argument(ring, f, weights.len()).into_owned());
    if n == 0 {
        return vec![ring.zero(); count];
    }
    let c = g.first_mut().map_or(ring.zero(), |first| std::mem::replace(first, ring.zero()));
    let falling = project_powers(ring, reversed(&reduced(ring, weights)), &g);
    if ring.is_zero(&c) {
        let mut values = reversed(&falling);
        values.resize(count, ring.zero());
        return values;
    }
    // With the answers p for g = f − c, those for f are the series Σ p_i·y^i/(1 − c·y)^(i + 1).
    let mut power = vec![ring.zero(); n + 1];
    power[n] = ring.one();
    let [above, below] = [falling, power].map(|h| reversed(&taylor_shift(ring, &h, &ring.neg(&c))));
    offline::div(ring, &above, &below, count).expect("a divisor from 1")
}
