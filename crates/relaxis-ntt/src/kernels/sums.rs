//! Sums of products, kept in 64 bits and reduced once for many terms.

use super::lanes::Lanes;
use super::{GROUP, Roots};
use crate::Modulus;
use crate::backend::kernel;
use crate::vector::{Vector, Words, each};

/// This many products of residues below 2³⁰ fit 64 bits.
pub(crate) const SUM_TERMS: usize = 16;

/// Spectra of this many words come from the outer cache or from memory, which deliver a few streams
/// faster than many. That is worth more reductions, so they are summed [`LONG_TERMS`] pairs at a time.
const LONG_SPECTRUM: usize = 1 << 15;
const LONG_TERMS: usize = SUM_TERMS / 4;

/// How many words ahead each spectrum is fetched. There are too many streams for the processor to
/// follow by itself.
const FETCH_AHEAD: usize = 64;

kernel! {
    /// `out[t]` = 2⁻³²·Σ a[offset + t]·b[offset + t], from [0, p) to [0, 2p).
    ///
    /// # Safety
    /// `out` is a multiple of [`GROUP`] vectors, and every slice reaches that far.
    unsafe fn sum_products<V>(
        roots: &Roots,
        pairs: &[(&[u32], &[u32])],
        offset: usize,
        out: &mut [u32],
    ) {
        debug_assert!(out.len().is_multiple_of(GROUP * V::LANES));
        let (lanes, inverse) = (Lanes::<[V; GROUP]>::new(roots.prime), roots.inverse);
        let terms = if pairs[0].0.len() < LONG_SPECTRUM { SUM_TERMS } else { LONG_TERMS };
        for (index, group) in pairs.chunks(terms).enumerate() {
            for at in (0..out.len()).step_by(GROUP * V::LANES) {
                let (mut sums, from) = (<[V; GROUP]>::wide_zero(), offset + at);
                for (a, b) in group {
                    for line in 0..(GROUP * V::LANES).div_ceil(16) {
                        V::prefetch(a.as_ptr().wrapping_add(from + 16 * line + FETCH_AHEAD));
                        V::prefetch(b.as_ptr().wrapping_add(from + 16 * line + FETCH_AHEAD));
                    }
                    sums = <[V; GROUP]>::load(a, from).mul_add(Words::load(b, from), sums);
                }
                let sum = lanes.reduce(sums, inverse);
                let sum = if index == 0 { sum } else { lanes.add(sum, Words::load(out, at)) };
                sum.store(out, at);
            }
        }
    }
}

kernel! {
    /// [`Modulus::add_middle`] for a modulus up to 2³⁰.
    ///
    /// # Safety
    /// `out` is a whole number of vectors, and each w is as long as its a and `out` together.
    unsafe fn add_middle<V>(modulus: &Modulus, pairs: &[(&[u32], &[u32])], out: &mut [u32]) {
        debug_assert!(out.len().is_multiple_of(V::LANES));
        let grouped = out.len() & !(GROUP * V::LANES - 1);
        for at in (0..grouped).step_by(GROUP * V::LANES) {
            add_tile::<V, GROUP>(modulus, pairs, out, at);
        }
        for at in (grouped..out.len()).step_by(V::LANES) {
            add_tile::<V, 1>(modulus, pairs, out, at);
        }
    }
}

/// [`add_middle`] for `N` vectors of `out`, from `at` on.
///
/// # Safety
/// As for [`add_middle`], `V` is supported, and `out` has these vectors.
#[inline(always)]
unsafe fn add_tile<V: Vector, const N: usize>(
    modulus: &Modulus,
    pairs: &[(&[u32], &[u32])],
    out: &mut [u32],
    at: usize,
) {
    const RUN: usize = SUM_TERMS / 2;
    let (lanes, mut sum) = (Lanes::<[V; N]>::new(modulus.value()), <[V; N]>::wide_zero());
    // A lone vector would wait for its own additions, so two sums take turns.
    let mut other = sum;
    // Eight products add less than 8m²/2³² ≤ 2m to a high word that is kept below 2m.
    for (a, w) in pairs {
        debug_assert!(w.len() >= a.len() + out.len());
        let ((runs, rest), mut end) = (a.as_chunks::<RUN>(), a.len() + at);
        for run in runs {
            let mut next = <[V; N]>::load(w, end);
            sum = next.mul_add(Words::splat(run[0]), sum);
            for (i, &x) in run.iter().enumerate().skip(1) {
                let window = <[V; N]>::load(w, end - i);
                sum = each!(j < N => window[j].slide(next[j], V::splat(x), sum[j]));
                next = window;
            }
            (sum, end) = (Words::fold(sum, lanes.twice), end - RUN);
            if N == 1 {
                (sum, other) = (other, sum);
            }
        }
        for (i, &x) in rest.iter().enumerate() {
            sum = <[V; N]>::load(w, end - i).mul_add(Words::splat(x), sum);
        }
        if !rest.is_empty() {
            sum = Words::fold(sum, lanes.twice);
        }
    }
    let ((high, low), [one, word]) = (Words::split(<[V; N]>::add_wide(sum, other)), modulus.words);
    let value = lanes.add(lanes.mul(low, lanes.splat(one)), lanes.mul(high, lanes.splat(word)));
    lanes.finish(lanes.add(value, Words::load(out, at))).store(out, at);
}
