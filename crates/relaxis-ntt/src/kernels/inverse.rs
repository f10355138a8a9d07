//! The way back, as the transpose of the forward transform. It uses the same roots, so one table
//! serves both, and leaves n times coefficient t at index −t mod n.

use super::lanes::{Factor, Lanes};
use super::layers::{butterfly, inner_layers, one_layer, two_layers};
use super::{Chunk, Roots};
use crate::backend::kernel;
use crate::vector::{Vector, each};

kernel! {
    /// Merges the points or leaves of one chunk, then the larger blocks that end with it, so
    /// chunks must come in order. Values are in [0, 2p).
    ///
    /// # Safety
    /// The chunk [fits](Chunk::fits).
    unsafe fn ascend<V>(roots: &Roots, part: &mut [u32], chunk: &Chunk) {
        debug_assert!(chunk.fits(V::LANES, part.len(), roots));
        let (roots, end, mut block) = (&{ *roots }, chunk.start + chunk.length, V::LANES);
        let (data, position) = (&mut part[chunk.start..end], chunk.part_start + chunk.start);
        if chunk.points {
            inner_layers::<V, false>(roots, data, position / (2 * block));
        }
        if chunk.block >= 4 * block {
            block *= 4;
            two_layers::<V, false, true>(roots, data, block, position / block);
        }
        if (chunk.block / V::LANES).trailing_zeros() % 2 == 1 {
            block *= 2;
            one_layer::<V, false>(roots, data, block, position >> block.trailing_zeros());
        }
        block *= 4;
        while block <= chunk.block && end & (block - 1) == 0 {
            let start = end - block.max(chunk.length);
            let first = (chunk.part_start + start) >> block.trailing_zeros();
            two_layers::<V, false, false>(roots, &mut part[start..end], block, first);
            block *= 4;
        }
    }
}

/// The last two layers, whose roots are 1 and √−1, on the vector `at` this place in each quarter.
/// Returns values in [0, 4p).
///
/// # Safety
/// `V` is supported, each quarter has that vector, and there are two roots.
#[inline(always)]
pub(super) unsafe fn merge_four<V: Vector>(roots: &Roots, data: &[u32], at: usize) -> [V; 4] {
    debug_assert!(at + V::LANES <= data.len() / 4);
    let lanes = Lanes::<V>::new(roots.prime);
    let [a, b, c, d] = each!(place < 4 => V::load(data, place * (data.len() / 4) + at));
    let (c, d) = butterfly::<V, false>(lanes, (c, d), lanes.splat(roots.get(1)));
    let ((a, c), (b, d)) = (lanes.cross(lanes.add(a, b), c), lanes.cross(lanes.sub(a, b), d));
    [a, b, c, d]
}

kernel! {
    /// The last two layers, as far as a middle product needs them: up to the index n/2.
    ///
    /// # Safety
    /// `data` is a multiple of four vectors, and there are two roots.
    unsafe fn merge_top<V>(roots: &Roots, data: &mut [u32]) {
        debug_assert!(data.len().is_multiple_of(4 * V::LANES));
        let (roots, quarter) = (&{ *roots }, data.len() / 4);
        let middle = merge_four::<V>(roots, data, 0)[2];
        for at in (0..quarter).step_by(V::LANES) {
            let [a, b, ..] = merge_four::<V>(roots, data, at);
            a.store(data, at);
            b.store(data, quarter + at);
        }
        middle.store(data, 2 * quarter);
    }
}

kernel! {
    /// Adds `scale` times the words of `from`, last first, to the residues `out`.
    ///
    /// # Safety
    /// `out` is no longer than `from`.
    unsafe fn add_reversed<V>(prime: u32, scale: Factor, from: &[u32], out: &mut [u32]) {
        debug_assert!(out.len() <= from.len());
        let (lanes, whole) = (Lanes::<V>::new(prime), out.len() & !(V::LANES - 1));
        for at in (0..whole).step_by(V::LANES) {
            let value = V::load(from, from.len() - at - V::LANES).reverse();
            let value = lanes.mul(value, lanes.splat(scale));
            lanes.finish(lanes.add(value, V::load(out, at))).store(out, at);
        }
        for (sum, &value) in out[whole..].iter_mut().zip(from[..from.len() - whole].iter().rev()) {
            let lanes = Lanes::new(prime);
            *sum = lanes.finish(lanes.add(lanes.mul(value, scale), *sum));
        }
    }
}
