//! One product by short leaves. The transform stops at blocks of one vector, which are multiplied
//! modulo xᴸ − w by the schoolbook method. That needs no shuffles, and an L-th of the roots.

use super::inverse::merge_four;
use super::lanes::{Factor, Lanes};
use super::{GROUP, MIN_VECTORS, Roots};
use crate::backend::kernel;
use crate::vector::{Words, each};

/// The most lanes of any vector.
const MAX_LANES: usize = 16;

/// Leaves that are prepared before any is multiplied. A load across two recent stores would wait.
const BATCH: usize = MIN_VECTORS;

kernel! {
    /// Multiplies the leaves `a`, numbered from `first`, by `b` or else by themselves, and by 2⁻³²:
    /// from [0, 4p) to [0, 2p). A sum has at most 16 products of residues.
    ///
    /// # Safety
    /// `a` and `b` are the same multiple of [`MIN_VECTORS`] vectors, and the table has the root of
    /// each pair of them.
    unsafe fn multiply_leaves<V>(roots: &Roots, first: usize, a: &mut [u32], b: Option<&[u32]>) {
        debug_assert!(a.len().is_multiple_of(BATCH * V::LANES) && V::LANES <= MAX_LANES);
        debug_assert!(b.is_none_or(|b| b.len() == a.len()));
        #[repr(align(64))]
        struct Prepared([u32; 3 * BATCH * MAX_LANES]);
        let (roots, lanes, width) = (&{ *roots }, Lanes::<V>::new(roots.prime), V::LANES);
        let mut prepared = [(); 2].map(|()| Prepared([0; 3 * BATCH * MAX_LANES]));
        let batches = a.len() / (BATCH * width);
        for batch in 0..batches + 1 {
            // Each leaf becomes w·a, a and b in a row. The two of a pair have opposite w.
            for i in 0..if batch < batches { BATCH } else { 0 } {
                let (leaf, to) = (batch * BATCH + i, &mut prepared[batch % 2].0);
                let x = V::load(a, leaf * width);
                let w = lanes.splat(roots.get((first + leaf) / 2));
                let wrapped = lanes.finish(lanes.mul(x, w));
                (if i % 2 == 0 { wrapped } else { lanes.m.sub(wrapped) }).store(to, 3 * i * width);
                lanes.finish(lanes.halve(x)).store(to, (3 * i + 1) * width);
                let y = V::load(b.unwrap_or(a), leaf * width);
                lanes.finish(lanes.halve(y)).store(to, (3 * i + 2) * width);
            }
            for i in (0..if batch > 0 { BATCH } else { 0 }).step_by(GROUP) {
                let from = &prepared[(batch - 1) % 2].0[3 * i * width..];
                let mut sums = <[V; GROUP]>::wide_zero();
                for t in 0..width {
                    sums = each!(j < GROUP => {
                        let at = (3 * j + 1) * width;
                        let factor = V::splat(u32::load(from, at + width + t));
                        V::load(from, at - t).slide(V::load(from, at - t + 1), factor, sums[j])
                    });
                }
                let products = Lanes::<[V; GROUP]>::new(roots.prime).reduce(sums, roots.inverse);
                products.store(a, ((batch - 1) * BATCH + i) * width);
            }
        }
    }
}

kernel! {
    /// The last two layers over leaves. Writes `scale` times the coefficients to `out`, as far as
    /// both go, or with `keep` adds them to its residues. Leaf j of the product lies at −j.
    ///
    /// # Safety
    /// `data` is a power of two of at least four vectors, and there are two roots.
    unsafe fn add_leaves<V>(
        roots: &Roots,
        scale: Factor,
        data: &[u32],
        keep: bool,
        out: &mut [u32],
    ) {
        debug_assert!(data.len().is_power_of_two() && data.len() >= 4 * V::LANES);
        let (roots, lanes, n) = (&{ *roots }, Lanes::<V>::new(roots.prime), data.len());
        let (whole, rest) = out.split_at_mut(out.len() & !(V::LANES - 1));
        let mut last = [0; MAX_LANES];
        last[..rest.len()].copy_from_slice(rest);
        for at in (0..n / 4).step_by(V::LANES) {
            for (place, value) in merge_four::<V>(roots, data, at).into_iter().enumerate() {
                let (to, at) = match (n - place * (n / 4) - at) & (n - 1) {
                    at if at < whole.len() => (&mut *whole, at),
                    at if at == whole.len() => (&mut last[..], 0),
                    _ => continue,
                };
                let value = lanes.mul(value, lanes.splat(scale));
                let sum = if keep { lanes.add(value, V::load(to, at)) } else { value };
                lanes.finish(sum).store(to, at);
            }
        }
        rest.copy_from_slice(&last[..rest.len()]);
    }
}
