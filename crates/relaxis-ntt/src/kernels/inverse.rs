//! The way back, as the transpose of the forward transform. It uses the same roots, so one table
//! serves both, and leaves n times coefficient t at index −t mod n. Values stay in [0, 2p).

use super::{Chunk, Factor, Lanes, PAIRS, Roots, load_four, load_pairs, store_four};
use crate::backend::dispatch;
use crate::vector::Vector;

dispatch!(ascend = ascend_on(roots: &Roots, part: &mut [u32], chunk: &Chunk));
dispatch!(merge_top = merge_top_on(roots: &Roots, data: &mut [u32]));
dispatch!(add_reversed = add_reversed_on(prime: u32, scale: Factor, from: &[u32], out: &mut [u32]));

/// Merges the points of one chunk, then the larger blocks that end with it, so chunks must come
/// in order.
#[inline(always)]
unsafe fn ascend_on<V: Vector>(roots: &Roots, part: &mut [u32], chunk: &Chunk) {
    let (data, position) = (part.as_mut_ptr().add(chunk.start), chunk.part_start + chunk.start);
    let mut block = if (chunk.block / V::LANES).trailing_zeros() % 2 == 1 {
        first_layers::<V, true>(roots, data, position, chunk.length);
        8 * V::LANES
    } else {
        first_layers::<V, false>(roots, data, position, chunk.length);
        4 * V::LANES
    };
    let end = chunk.start + chunk.length;
    while block <= chunk.block && end & (block - 1) == 0 {
        let (start, shift) = (end - block.max(chunk.length), block.trailing_zeros());
        let first = (chunk.part_start + start) >> shift;
        two_layers::<V>(roots, part.as_mut_ptr().add(start), block, first, (end - start) >> shift);
        block *= 4;
    }
}

#[inline(always)]
unsafe fn butterfly<V: Vector>(lanes: Lanes<V>, (a, b): (V, V), w: Factor<V>) -> (V, V) {
    (lanes.add(a, b), lanes.mul(lanes.sub_lazy(a, b), w))
}

/// Merges points into blocks of one vector, or two if `DOUBLE`.
#[inline(always)]
unsafe fn first_layers<V: Vector, const DOUBLE: bool>(
    roots: &Roots,
    data: *mut u32,
    position: usize,
    length: usize,
) {
    let lanes = Lanes::<V>::new(roots.prime);
    for at in (0..length).step_by(2 * PAIRS * V::LANES) {
        let first = (position + at) / (2 * V::LANES);
        let mut pairs = load_pairs::<V>(data.add(at));
        inner_layer::<V, 16>(roots, lanes, &mut pairs, first);
        inner_layer::<V, 8>(roots, lanes, &mut pairs, first);
        inner_layer::<V, 4>(roots, lanes, &mut pairs, first);
        inner_layer::<V, 2>(roots, lanes, &mut pairs, first);
        for (j, pair) in pairs.into_iter().enumerate() {
            let (a, b) = if DOUBLE { butterfly(lanes, pair, roots.splat(first + j)) } else { pair };
            a.store(data.add(at + 2 * j * V::LANES));
            b.store(data.add(at + (2 * j + 1) * V::LANES));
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
            let (a, b) = butterfly(lanes, *pair, roots.spread::<V, K>(K * (first + j)));
            *pair = a.unzip::<K>(b);
        }
    }
}

/// Merges the quarters of `count` blocks, numbered from `first`.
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
            let ((a, b), (c, d)) =
                (butterfly(lanes, (a, b), left), butterfly(lanes, (c, d), right));
            let ((a, c), (b, d)) = (butterfly(lanes, (a, c), w), butterfly(lanes, (b, d), w));
            store_four([a, b, c, d], data.add(at), quarter);
        }
    }
}

/// The last two layers, whose roots are 1 and √−1. Leaves values in [0, 4p). The length is a
/// multiple of four vectors.
#[inline(always)]
unsafe fn merge_top_on<V: Vector>(roots: &Roots, data: &mut [u32]) {
    let (lanes, quarter, i) = (Lanes::<V>::new(roots.prime), data.len() / 4, roots.splat(1));
    for at in (0..quarter).step_by(V::LANES) {
        let data = data.as_mut_ptr().add(at);
        let [a, b, c, d] = load_four(data, quarter);
        let ((a, b), (c, d)) = ((lanes.add(a, b), lanes.sub(a, b)), butterfly(lanes, (c, d), i));
        store_four([a.add(c), b.add(d), lanes.sub_lazy(a, c), lanes.sub_lazy(b, d)], data, quarter);
    }
}

/// Adds `scale` times the words of `from`, last first, to the residues `out`, which are no more.
#[inline(always)]
unsafe fn add_reversed_on<V: Vector>(prime: u32, scale: Factor, from: &[u32], out: &mut [u32]) {
    #[inline(always)]
    unsafe fn step<V: Vector>(prime: u32, scale: Factor, end: *const u32, out: *mut u32) {
        let lanes = Lanes::<V>::new(prime);
        let value = lanes.mul(V::load(end.sub(V::LANES)).reverse(), scale.splat());
        lanes.finish(lanes.add(value, V::load(out))).store(out);
    }
    let (end, whole) = (from.as_ptr_range().end, out.len() & !(V::LANES - 1));
    for at in (0..whole).step_by(V::LANES) {
        step::<V>(prime, scale, end.sub(at), out.as_mut_ptr().add(at));
    }
    for at in whole..out.len() {
        step::<[u32; 1]>(prime, scale, end.sub(at), out.as_mut_ptr().add(at));
    }
}
