//! The forward transform, depth first.

use super::lanes::Lanes;
use super::layers::{inner_layers, one_layer, two_layers};
use super::{Chunk, Roots};
use crate::backend::kernel;

kernel! {
    /// The first two layers, whose roots are 1 and √−1. Reads values in [0, 2p) from `from`, or
    /// else from `to`: as many as `to` holds, or half as many if the rest is `padded` with zeros.
    ///
    /// # Safety
    /// `to` is a multiple of four vectors, `from` has the values to read, and there are two roots.
    unsafe fn split_top<V>(roots: &Roots, from: Option<&[u32]>, padded: bool, to: &mut [u32]) {
        debug_assert!(to.len().is_multiple_of(4 * V::LANES));
        let (lanes, quarter) = (Lanes::<V>::new(roots.prime), to.len() / 4);
        let i = lanes.splat(roots.get(1));
        for at in (0..quarter).step_by(V::LANES) {
            let from = from.unwrap_or(to);
            let (a, b) = (V::load(from, at), V::load(from, quarter + at));
            let (a, c, (b, d)) = if padded {
                (a, a, (b, b))
            } else {
                let (c, d) = (V::load(from, 2 * quarter + at), V::load(from, 3 * quarter + at));
                (lanes.add(a, c), lanes.sub(a, c), (lanes.add(b, d), lanes.cross(b, d).1))
            };
            let ((a, b), (c, d)) = (lanes.cross(a, b), lanes.cross(c, lanes.mul(d, i)));
            for (place, value) in [a, b, c, d].into_iter().enumerate() {
                value.store(to, place * quarter + at);
            }
        }
    }
}

kernel! {
    /// Finishes one chunk, leaving points in [0, p) or leaves in [0, 4p). It first splits the
    /// larger blocks that begin with this chunk, so chunks must come in order.
    ///
    /// # Safety
    /// The chunk [fits](Chunk::fits).
    unsafe fn descend<V>(roots: &Roots, part: &mut [u32], chunk: &Chunk) {
        debug_assert!(chunk.fits(V::LANES, part.len(), roots));
        let (roots, part) = (&{ *roots }, &mut part[chunk.start..]);
        let (position, mut block) = (chunk.part_start + chunk.start, chunk.block);
        while block >= 16 * V::LANES {
            if chunk.start & (block - 1) == 0 {
                let first = position >> block.trailing_zeros();
                let blocks = &mut part[..block.max(chunk.length)];
                two_layers::<V, true, false>(roots, blocks, block, first);
            }
            block /= 4;
        }
        let data = &mut part[..chunk.length];
        if (block / V::LANES).trailing_zeros() % 2 == 1 {
            one_layer::<V, true>(roots, data, block, position >> block.trailing_zeros());
        }
        if block >= 4 * V::LANES {
            two_layers::<V, true, true>(roots, data, 4 * V::LANES, position / (4 * V::LANES));
        }
        if chunk.points {
            inner_layers::<V, true>(roots, data, position / (2 * V::LANES));
        }
    }
}
