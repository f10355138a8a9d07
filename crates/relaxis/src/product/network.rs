//! Sums of online products, over operands that their caller stores.
//!
//! Each output of a network of products is a [`ProductSum`]. The outputs share one [`Pool`], so an
//! operand is transformed once a level, and an output takes one inverse transform.

use super::engine::{Hints, Shape};
use super::ladder::Ladder;
use super::level::Operands;
use super::pool::Pool;
use crate::ring::Ring;
use std::ops::Range;

/// One product of a sum.
pub(crate) struct Pair<E> {
    pub(super) shape: Shape,
    /// Their numbers in the pool. The second is the kernel of a semi-relaxed product.
    pub(super) operands: [usize; 2],
    /// The start of the kernel, padded with zeros; for a square, of twice the series.
    pub(super) head: Vec<E>,
}

impl<E: Clone> Pair<E> {
    pub fn new(shape: Shape, operands: [usize; 2]) -> Self {
        Self { shape, operands, head: Vec::new() }
    }

    /// How many operands have their new values multiplied by the start of the other.
    #[inline]
    pub(super) fn sides(&self) -> usize {
        if self.shape == Shape::Full { 2 } else { 1 }
    }

    pub(super) fn extend_head<R: Ring<Elem = E>>(&mut self, ring: &R, b: &[E], length: usize) {
        let (indices, head) = (self.head.len()..length, &mut self.head);
        match self.shape {
            Shape::Semi => {
                head.extend(indices.map(|j| b.get(j).cloned().unwrap_or_else(|| ring.zero())))
            }
            Shape::Square => head.extend(indices.map(|j| ring.add(&b[j], &b[j]))),
            Shape::Full => {}
        }
    }
}

/// The state of a sum of products. Steps `k` never go back; one may be repeated or skipped.
///
/// A step takes `values`, which gives the operands a and b of each pair by its place. a ends with
/// the step. A fully relaxed product reads b no further than a. A semi-relaxed one reads its kernel
/// up to [`Ladder::lookahead`], takes it to be zero past the end of the slice, and lets a lack the
/// values before [`oldest_kept`](super::relaxed::oldest_kept).
pub(crate) struct ProductSum<R: Ring> {
    pub(super) ring: R,
    pub(super) pairs: Vec<Pair<R::Elem>>,
    /// The steps of the current leaf, which are finished one at a time.
    pub(super) leaf: Range<usize>,
    /// What the inputs before the leaf contribute to the outputs of the largest current block.
    pub(super) pending: Vec<R::Elem>,
    /// Where the leaf begins in `pending`.
    pub(super) offset: usize,
    /// The steps of the current run of leaves, if these need nothing but direct sums.
    run: Range<usize>,
    pub ladder: Ladder,
}

impl<R: Ring> ProductSum<R> {
    /// The sum of one or more `pairs`. A hinted kernel length holds for all of them.
    pub fn new(ring: &R, pairs: Vec<Pair<R::Elem>>, hints: Hints) -> Self {
        Self::on(ring, pairs, Ladder::new(ring.tuning(), None, hints, 0))
    }

    pub(super) fn on(ring: &R, pairs: Vec<Pair<R::Elem>>, ladder: Ladder) -> Self {
        let (ring, pending) = (ring.clone(), Vec::new());
        Self { ring, pairs, leaf: 0..0, pending, offset: 0, run: 0..0, ladder }
    }

    /// The sum at step `k` over the online values of index up to `k − DELAY`, where each a ends.
    /// So a `DELAY` of 0 gives coefficient `k`, and 1 gives its history.
    #[inline(always)]
    pub fn step<'v, const DELAY: usize>(
        &mut self,
        k: usize,
        pool: &mut Pool<R>,
        values: impl Fn(usize) -> [&'v [R::Elem]; 2],
    ) -> R::Elem {
        if k >= self.leaf.end {
            self.enter_leaf(k, pool, |pair| {
                let [a, b] = values(pair);
                [&a[..a.len() + DELAY - 1], b]
            });
        }
        let add = |start: &R::Elem, index: usize| {
            let pair = &self.pairs[index];
            self.add_leaf::<DELAY>(start, pair.shape, pair, k, values(index))
        };
        let mut sum = add(self.waiting(k), 0);
        for index in 1..self.pairs.len() {
            sum = add(&sum, index);
        }
        sum
    }

    /// What the values before the current leaf contribute to step `k`.
    #[inline(always)]
    pub(super) fn waiting(&self, k: usize) -> &R::Elem {
        &self.pending[self.offset + k - self.leaf.start]
    }

    /// `start` plus what the values of a pair within the current leaf contribute to step `k`.
    #[inline(always)]
    pub(super) fn add_leaf<const DELAY: usize>(
        &self,
        start: &R::Elem,
        shape: Shape,
        pair: &Pair<R::Elem>,
        k: usize,
        [a, b]: [&[R::Elem]; 2],
    ) -> R::Elem {
        let (ring, place) = (&self.ring, k - self.leaf.start);
        if shape != Shape::Semi && self.leaf.start == 0 {
            return Self::first_leaf(ring, start, &a[DELAY.min(k)..], &b[DELAY.min(k)..a.len()]);
        }
        let (kernel, recent) = (DELAY..place + 1, &a[a.len() - (place + 1 - DELAY)..]);
        if shape == Shape::Full {
            let others = &b[self.leaf.start..][..recent.len()];
            ring.dot_both(start, [(recent, &b[kernel.clone()]), (others, &a[kernel])])
        } else {
            ring.dot(start, recent, &pair.head[kernel])
        }
    }

    #[inline(never)]
    fn first_leaf(ring: &R, start: &R::Elem, a: &[R::Elem], b: &[R::Elem]) -> R::Elem {
        ring.dot(start, a, b)
    }

    /// Makes the leaf of step `k` current. Each a ends just before index `k`.
    #[inline(never)]
    pub(super) fn enter_leaf<'v>(
        &mut self,
        k: usize,
        pool: &mut Pool<R>,
        values: impl Fn(usize) -> [&'v [R::Elem]; 2],
    ) {
        let Self { ring, pairs, leaf, run, .. } = self;
        if k != leaf.end || k >= run.end {
            return self.enter_blocks(k, pool, &values);
        }
        let (size, count) = (k - leaf.start, k - run.start);
        (*leaf, self.offset) = (k..k + size, self.offset + size);
        let out = &mut self.pending[self.offset..][..size];
        for (index, pair) in pairs.iter().enumerate() {
            let [a, b] = values(index);
            let recent = &a[a.len() - count..];
            if pair.shape == Shape::Full {
                ring.middle_both([(recent, b), (&b[run.start..k], a)], out);
            } else {
                ring.middle_direct(recent, &pair.head, out);
            }
        }
    }

    /// The same for any step, at which blocks of several levels may begin.
    #[inline(never)]
    pub(super) fn enter_blocks<'v>(
        &mut self,
        k: usize,
        pool: &mut Pool<R>,
        values: &dyn Fn(usize) -> [&'v [R::Elem]; 2],
    ) {
        let Self { ring, pairs, leaf, pending, offset, run, ladder } = self;
        // The levels whose block changes are those up to the highest bit that changes.
        let mut changed = k ^ leaf.start;
        let is_outgrown = k >= ladder.outgrown_at;
        if ladder.climb(k) {
            changed = usize::MAX;
        }
        if is_outgrown {
            let operands = pairs.iter().flat_map(|pair| pair.operands);
            operands.for_each(|operand| pool.keep_only(operand, &ladder.sizes));
        }
        let levels = &ladder.levels;
        let (size, top) = (1 << levels[0].shift, 1 << levels[levels.len() - 1].shift);
        if changed >= top {
            pending.clear();
            pending.resize(top, ring.zero());
        }
        *leaf = k & !(size - 1)..(k | (size - 1)) + 1;
        *offset = leaf.start & (top - 1);
        let needed =
            levels.iter().fold(size, |most, level| most.max(level.head_needed(k >> level.shift)));
        // From the second run on, both operands are known as far as a run reads them.
        let mut length = levels[0].direct_run().filter(|_| levels.len() > 1);
        for (index, pair) in pairs.iter_mut().enumerate().filter(|pair| pair.1.shape != Shape::Full)
        {
            if pair.head.len() < needed {
                // A square in its opening run does not know that much yet, and does not need it.
                let known = if pair.shape == Shape::Semi { needed } else { needed.min(k) };
                pair.extend_head(ring, values(index)[1], known);
            }
            length = length.filter(|&length| pair.head.len() >= length);
        }
        *run = length.map_or(0..0, |length| {
            k & !(length - 1)..((k | (length - 1)) + 1).min(ladder.outgrown_at)
        });
        let on = Operands { ring, pairs, values, end: k };
        let count = levels.iter().take_while(|level| changed >> level.shift != 0).count();
        // From the top down, so that a ring which rounds sees the large sums first.
        for level in levels[..count].iter().rev() {
            let (m, size) = (k >> level.shift, 1 << level.shift);
            level.contribute(m, &on, pool, &mut pending[(m * size) & (top - 1)..][..size]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::Mod32;
    use crate::ring::blocks::Blocks;

    /// Operands 0 to 2 are online, and 3 and 4 are kernels. The outputs run a few steps apart.
    #[test]
    fn sums_that_share_operands_give_their_products() {
        let rng = &mut fastrand::Rng::with_seed(11);
        for round in 0..60 {
            let modulus = [998_244_353, 1_000_000_007][round % 2];
            let (ring, n) = (Mod32::new(modulus).unwrap(), [70, 1200, 2300][round % 3]);
            let series = [(); 5].map(|()| (0..n).map(|_| rng.u32(..modulus)).collect::<Vec<_>>());
            let mut outputs = [(); 3].map(|()| {
                let operands: Vec<_> =
                    (0..rng.usize(1..4)).map(|_| [rng.usize(..3), rng.usize(..5)]).collect();
                let pairs = operands.iter().map(|&[a, b]| match b {
                    3.. => Pair::new(Shape::Semi, [a, b]),
                    _ => Pair::new(if a == b { Shape::Square } else { Shape::Full }, [a, b]),
                });
                let hints =
                    Hints { length: rng.bool().then(|| rng.usize(..n)), kernel_length: None };
                (ProductSum::new(&ring, pairs.collect(), hints), operands, rng.usize(..70))
            });
            let mut pool = Pool::default();
            for time in 0..n {
                for (sum, operands, lag) in &mut outputs {
                    let Some(k) = time.checked_sub(*lag) else { continue };
                    let visible = |i: usize| &series[i][..if i < 3 { k + 1 } else { n }];
                    let expected = operands
                        .iter()
                        .fold(0, |sum, &[a, b]| ring.dot(&sum, &series[a][..=k], &series[b][..=k]));
                    let made = sum.step::<0>(k, &mut pool, |pair| operands[pair].map(visible));
                    assert_eq!(made, expected, "{round}: {k}");
                }
            }
        }
    }
}
