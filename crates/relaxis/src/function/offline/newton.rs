//! Blockwise Newton steps for the quotient and the exponential.
//!
//! The result is cut into eight or sixteen blocks. The first is computed recursively. For each
//! later one, a sum of cached spectra gives what the earlier blocks contribute, and one or two
//! products with the first block solve for the rest.

use super::{negate, padded};
use crate::Result;
use crate::function::reciprocals::divide_by_indices;
use crate::function::recurrences::{Exponential, Feedback, Quotient};
use crate::product::blockwise::Multiplier;
use crate::product::engine::Shape;
use crate::product::level::{Level, Operands};
use crate::product::network::Pair;
use crate::product::pool::Pool;
use crate::ring::Ring;
use std::borrow::Cow;

const BLOCKS: usize = 12;

/// The block size for `n` terms with this kernel, if blocks beat the recurrence.
fn block_size<R: Ring>(ring: &R, kernel: &[R::Elem], n: usize) -> Option<usize> {
    let tuning = ring.tuning();
    let size = (n.min(4 * kernel.len()) / BLOCKS).next_power_of_two().min(tuning.max_block);
    // Twice as many blocks halve the recursion and double the sums, which pays in the cache.
    let size = if (1 << 8..=ring.cached_block()).contains(&(size / 2)) { size / 2 } else { size };
    (!R::ROUNDS && size >= tuning.min_block.max(16)).then_some(size)
}

/// `n` coefficients of h/f, for a non-empty f. An owned `h` of that length becomes the result.
pub(super) fn quotient<R: Ring>(
    ring: &R,
    h: Cow<[R::Elem]>,
    f: &[R::Elem],
    n: usize,
) -> Result<Vec<R::Elem>> {
    let Some(size) = block_size(ring, f, n).filter(|_| ring.inverse(&f[0]).is_some()) else {
        let (mut quotient, zero) = (Quotient::new(Feedback::known(ring, f.len(), n)), ring.zero());
        (0..n).try_for_each(|k| quotient.next(h.get(k).unwrap_or(&zero), f).map(drop))?;
        return Ok(quotient.result.g);
    };
    let mut inverse = inverse(ring, &f[..size])?;
    let mut h = match h {
        Cow::Owned(h) if h.len() == n => h,
        _ => padded(ring, &h, n),
    };
    // A dividend that starts like 1 needs no product for the first block.
    let known =
        if h[0] == ring.one() && h[1..size].iter().all(|h| ring.is_zero(h)) { size } else { 0 };
    h[..known].clone_from_slice(&inverse[..known]);
    // Each block is the earlier blocks' contribution less h, divided by −f.
    negate(ring, &mut h[known..]);
    negate(ring, &mut inverse);
    let mut inverse = multiplier(ring, inverse);
    by_blocks(ring, f, h, known, size, |_, block| {
        inverse(block);
        Ok(())
    })
}

fn inverse<R: Ring>(ring: &R, f: &[R::Elem]) -> Result<Vec<R::Elem>> {
    quotient(ring, Cow::Borrowed(&[ring.one()]), f, f.len())
}

/// `n` > 0 coefficients of `start`·exp(f − f₀), given x·f′. `start` is a unit.
///
/// If the block from index s is g₀·u, where g₀ is the first block, then (s + t)·u_t is
/// coefficient t of the earlier blocks' contribution divided by g₀.
pub(super) fn exponential<R: Ring>(
    ring: &R,
    start: R::Elem,
    rate: &[R::Elem],
    n: usize,
) -> Result<Vec<R::Elem>> {
    let Some(size) = block_size(ring, rate, n) else {
        let mut exponential = Exponential::new(Feedback::known(ring, rate.len(), n));
        exponential.result.push(start);
        (1..n).try_for_each(|_| exponential.next(rate).map(drop))?;
        return Ok(exponential.result.g);
    };
    let first = exponential(ring, start, &rate[..size], size)?;
    let mut inverse = multiplier(ring, inverse(ring, &first)?);
    let (g, mut forward) = (padded(ring, &first, n), multiplier(ring, first));
    by_blocks(ring, rate, g, size, size, |start, block| {
        inverse(block);
        divide_by_indices(ring, block, start)?;
        forward(block);
        Ok(())
    })
}

/// Finishes `g` from index `first` on. The earlier blocks' product with `kernel` is added to each
/// block, and `solve`, which is also told the block's first index, turns that sum into the block.
fn by_blocks<R: Ring>(
    ring: &R,
    kernel: &[R::Elem],
    mut g: Vec<R::Elem>,
    first: usize,
    size: usize,
    mut solve: impl FnMut(usize, &mut [R::Elem]) -> Result<()>,
) -> Result<Vec<R::Elem>> {
    let (level, mut pool) = (Level::new(size, None, Some(kernel.len()), false), Pool::default());
    let (n, pairs) = (g.len(), &[Pair::new(Shape::Semi, [0, 1])]);
    for start in (first..n).step_by(size) {
        let (a, block) = g[..n.min(start + size)].split_at_mut(start);
        let on = Operands { ring, pairs, values: &|_| [a, kernel], end: start };
        level.contribute(start / size, &on, &mut pool, block);
        solve(start, block)?;
    }
    Ok(g)
}

/// The truncated product with one fixed block.
fn multiplier<R: Ring>(ring: &R, factor: Vec<R::Elem>) -> impl FnMut(&mut [R::Elem]) {
    let (size, mut block) = (factor.len(), Vec::new());
    let mut multiplier = Multiplier::new(ring, &vec![vec![factor]], size, false);
    move |values| {
        values.clone_into(&mut block);
        multiplier.apply(ring, &mut [&mut block], values.len());
        values.clone_from_slice(&block);
    }
}
