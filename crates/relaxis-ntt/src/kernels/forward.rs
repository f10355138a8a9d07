//! The forward transform: x²ʰ − w² splits into xʰ − w and xʰ + w, down to single points, with one
//! root for each block and no bit reversal. Values stay in [0, 4p) between layers.

use super::Factor;
use super::{Chunk, Lanes, PAIRS, Roots, load_four, load_pairs, store_four};
use crate::backend::dispatch;
use crate::vector::Vector;

dispatch!(split_top = split_top_on(roots: &Roots, from: *const u32, padded: bool, to: *mut u32, n: usize));
dispatch!(descend = descend_on(roots: &Roots, part: &mut [u32], chunk: &Chunk));

/// The first two layers, whose roots are 1 and √−1. Reads n values in [0, 2p), or n/2 if the
/// upper half is zero, and writes n, which may be the same ones. n is at least four vectors.
#[inline(always)]
unsafe fn split_top_on<V: Vector>(
    roots: &Roots,
    from: *const u32,
    padded: bool,
    to: *mut u32,
    n: usize,
) {
    let (lanes, quarter, i) = (Lanes::<V>::new(roots.prime), n / 4, roots.splat(1));
    for at in (0..quarter).step_by(V::LANES) {
        let [a, b, c, d] = if padded {
            let (a, b) = (V::load(from.add(at)), V::load(from.add(quarter + at)));
            [a, b, a, b]
        } else {
            let [a, b, c, d] = load_four(from.add(at), quarter);
            [lanes.add(a, c), lanes.add(b, d), lanes.sub(a, c), lanes.sub_lazy(b, d)]
        };
        let d = lanes.mul(d, i);
        store_four(
            [a.add(b), lanes.sub_lazy(a, b), c.add(d), lanes.sub_lazy(c, d)],
            to.add(at),
            quarter,
        );
    }
}

/// Finishes one chunk, leaving values in [0, p). It first splits the larger blocks that begin
/// with this chunk, so chunks must come in order.
#[inline(always)]
unsafe fn descend_on<V: Vector>(roots: &Roots, part: &mut [u32], chunk: &Chunk) {
    let (data, position) = (part.as_mut_ptr().add(chunk.start), chunk.part_start + chunk.start);
    let mut block = chunk.block;
    while block >= 4 * V::LANES {
        if chunk.start & (block - 1) == 0 {
            let count = (chunk.length >> block.trailing_zeros()).max(1);
            two_layers::<V>(roots, data, block, position >> block.trailing_zeros(), count);
        }
        block /= 4;
    }
    if block > V::LANES {
        last_layers::<V, true>(roots, data, position, chunk.length);
    } else {
        last_layers::<V, false>(roots, data, position, chunk.length);
    }
}

#[inline(always)]
unsafe fn butterfly<V: Vector>(lanes: Lanes<V>, (a, b): (V, V), w: Factor<V>) -> (V, V) {
    let (a, b) = (lanes.halve(a), lanes.mul(b, w));
    (a.add(b), lanes.sub_lazy(a, b))
}

/// Splits `count` blocks, numbered from `first`, into quarters.
#[inline(always)]
unsafe fn two_layers<V: Vector>(
    roots: &Roots,
    data: *mut u32,
    block: usize,
    first: usize,
    count: usize,
) {
    let (lanes, quarter) = (Lanes::<V>::new(roots.prime), block / 4);
    for j in 0..count {
        let (data, j) = (data.add(j * block), first + j);
        let (w, left, right) = (roots.splat(j), roots.splat(2 * j), roots.splat(2 * j + 1));
        for at in (0..quarter).step_by(V::LANES) {
            let [a, b, c, d] = load_four(data.add(at), quarter);
            let (a, c) = (lanes.halve(a), lanes.mul(c, w));
            let (b, d) = butterfly(lanes, (b, d), w);
            let (a, c) = (lanes.add(a, c), lanes.sub(a, c));
            let (b, d) = (lanes.mul(b, left), lanes.mul(d, right));
            let out = [a.add(b), lanes.sub_lazy(a, b), c.add(d), lanes.sub_lazy(c, d)];
            store_four(out, data.add(at), quarter);
        }
    }
}

/// Splits blocks of one vector, or two if `DOUBLE`, into points.
#[inline(always)]
unsafe fn last_layers<V: Vector, const DOUBLE: bool>(
    roots: &Roots,
    data: *mut u32,
    position: usize,
    length: usize,
) {
    let lanes = Lanes::<V>::new(roots.prime);
    for at in (0..length).step_by(2 * PAIRS * V::LANES) {
        let first = (position + at) / (2 * V::LANES);
        let mut pairs = load_pairs::<V>(data.add(at));
        if DOUBLE {
            for (j, pair) in pairs.iter_mut().enumerate() {
                *pair = butterfly(lanes, *pair, roots.splat(first + j));
            }
        }
        inner_layer::<V, 2>(roots, lanes, &mut pairs, first);
        inner_layer::<V, 4>(roots, lanes, &mut pairs, first);
        inner_layer::<V, 8>(roots, lanes, &mut pairs, first);
        inner_layer::<V, 16>(roots, lanes, &mut pairs, first);
        for (j, (a, b)) in pairs.into_iter().enumerate() {
            lanes.finish(lanes.halve(a)).store(data.add(at + 2 * j * V::LANES));
            lanes.finish(lanes.halve(b)).store(data.add(at + (2 * j + 1) * V::LANES));
        }
    }
}

/// The layer at which each pair of vectors holds `K` blocks.
#[inline(always)]
unsafe fn inner_layer<V: Vector, const K: usize>(
    roots: &Roots,
    lanes: Lanes<V>,
    pairs: &mut [(V, V); PAIRS],
    first: usize,
) {
    if K <= V::LANES {
        for (j, pair) in pairs.iter_mut().enumerate() {
            *pair =
                butterfly(lanes, pair.0.zip::<K>(pair.1), roots.spread::<V, K>(K * (first + j)));
        }
    }
}
