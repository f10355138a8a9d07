//! Blockwise Newton steps for the quotient and the exponential.
//!
//! The result is cut into about eight blocks. The first is computed recursively. For each later
//! one, a sum of cached spectra gives what the earlier blocks contribute, and one or two products
//! with the first block solve for the rest.

use crate::Result;
use crate::function::Reciprocals;
use crate::function::recurrences::{Exponential, Feedback, Quotient};
use crate::product::engine::Shape;
use crate::product::level::{Level, Operands};
use crate::ring::Ring;

const BLOCKS: usize = 12;

/// The block size for `n` terms with this kernel, if blocks beat the recurrence.
fn block_size<R: Ring>(ring: &R, kernel: &[R::Elem], n: usize) -> Option<usize> {
    let tuning = ring.tuning();
    let size = (n.min(4 * kernel.len()) / BLOCKS).next_power_of_two().min(tuning.max_block);
    (!R::ROUNDS && size >= tuning.min_block.max(16)).then_some(size)
}

/// `n` coefficients of h/f, for a non-empty f.
pub(super) fn quotient<R: Ring>(
    ring: &R,
    h: &[R::Elem],
    f: &[R::Elem],
    n: usize,
) -> Result<Vec<R::Elem>> {
    let zero = ring.zero();
    let dividend = |k: usize| h.get(k).unwrap_or(&zero);
    let Some(size) = block_size(ring, f, n).filter(|_| ring.inverse(&f[0]).is_some()) else {
        let mut quotient = Quotient::new(Feedback::known(ring, f.len(), n));
        (0..n).try_for_each(|k| quotient.next(dividend(k), f).map(drop))?;
        return Ok(quotient.result.g);
    };
    let mut inverse = Multiplier::new(ring, &quotient(ring, &[ring.one()], &f[..size], size)?);
    by_blocks(ring, f, Vec::new(), size, n, |start, block| {
        block.iter_mut().zip(start..).for_each(|(past, k)| *past = ring.sub(dividend(k), past));
        inverse.apply(block);
        Ok(())
    })
}

/// `n` > 0 coefficients of exp f, given f₀ and x·f′.
///
/// If the block from index s is g₀·u, where g₀ is the first block, then (s + t)·u_t is
/// coefficient t of the earlier blocks' contribution divided by g₀.
pub(super) fn exponential<R: Ring>(
    ring: &R,
    constant: &R::Elem,
    rate: &[R::Elem],
    n: usize,
) -> Result<Vec<R::Elem>> {
    let Some(size) = block_size(ring, rate, n) else {
        let mut exponential = Exponential::new(Feedback::known(ring, rate.len(), n));
        exponential.start(constant)?;
        (1..n).try_for_each(|_| exponential.next(rate).map(drop))?;
        return Ok(exponential.result.g);
    };
    let first = exponential(ring, constant, &rate[..size], size)?;
    let mut inverse = Multiplier::new(ring, &quotient(ring, &[ring.one()], &first, size)?);
    let (mut forward, mut reciprocals) = (Multiplier::new(ring, &first), Reciprocals::new(ring));
    by_blocks(ring, rate, first, size, n, |start, block| {
        inverse.apply(block);
        for (value, k) in block.iter_mut().zip(start..) {
            *value = reciprocals.divide(value, k)?;
        }
        forward.apply(block);
        Ok(())
    })
}

/// Extends `g`, a whole number of blocks, to `n` terms. `solve` gets a block's first index and the
/// earlier blocks' product with `kernel` there, and turns that into the block.
fn by_blocks<R: Ring>(
    ring: &R,
    kernel: &[R::Elem],
    mut g: Vec<R::Elem>,
    size: usize,
    n: usize,
    mut solve: impl FnMut(usize, &mut [R::Elem]) -> Result<()>,
) -> Result<Vec<R::Elem>> {
    let (mut level, mut scratch) =
        (Level::new(size, None, Some(kernel.len()), false), R::Scratch::default());
    let first = g.len();
    g.resize(n, ring.zero());
    for start in (first..n).step_by(size) {
        let (a, block) = g[..n.min(start + size)].split_at_mut(start);
        let on = Operands { ring, shape: Shape::Semi, a, forgotten: 0, b: kernel, head: &[] };
        level.contribute(start / size, &on, block, &mut scratch);
        solve(start, block)?;
    }
    Ok(g)
}

/// The truncated product with one fixed block.
struct Multiplier<'r, R: Ring> {
    ring: &'r R,
    size: usize,
    /// The factor in the upper half, so that the middle product is the low product.
    window: R::Spectrum,
    block: R::Spectrum,
    scratch: R::Scratch,
}

impl<'r, R: Ring> Multiplier<'r, R> {
    fn new(ring: &'r R, factor: &[R::Elem]) -> Self {
        let (size, (mut window, block, mut scratch)) = (factor.len(), Default::default());
        ring.transform(
            size,
            &[&vec![ring.zero(); size], factor].concat(),
            &mut window,
            &mut scratch,
        );
        Self { ring, size, window, block, scratch }
    }

    fn apply(&mut self, values: &mut [R::Elem]) {
        self.ring.transform(self.size, values, &mut self.block, &mut self.scratch);
        values.fill(self.ring.zero());
        self.ring.middle_sum(self.size, &[(&self.block, &self.window)], values, &mut self.scratch);
    }
}
