//! Sums of products, kept in 64 bits and reduced once for many terms.

use super::Lanes;
use crate::Modulus;
use crate::backend::dispatch;
use crate::vector::Vector;

/// This many products of residues below 2³⁰ fit 64 bits.
pub(crate) const SUM_TERMS: usize = 16;

/// Spectra of this many words come from the outer cache or from memory, which deliver a few streams
/// faster than many. That is worth more reductions, so they are summed [`LONG_TERMS`] pairs at a time.
const LONG_SPECTRUM: usize = 1 << 15;
const LONG_TERMS: usize = SUM_TERMS / 4;

/// Vectors summed side by side: as many as the registers hold.
const TILE: usize = 4;

/// How many words ahead each spectrum is fetched. There are too many streams for the processor to
/// follow by itself.
const FETCH_AHEAD: usize = 64;

dispatch!(sum_products = sum_products_on(prime: [u32; 2], pairs: &[(&[u32], &[u32])], offset: usize, out: &mut [u32]));
dispatch!(multiply = multiply_on(prime: [u32; 2], a: &mut [u32], b: &[u32]));
dispatch!(add_middle = add_middle_on(modulus: &Modulus, a: &[u32], w: &[u32], out: &mut [u32]));

/// Montgomery's reduction: `sum`·2⁻³² in [0, 2p), for `sum` < 16p² and `inverse` = p⁻¹ mod 2³².
/// The high word is below 16p²/2³² ≤ 4p, and what is taken from it is below p.
#[inline(always)]
unsafe fn reduce<V: Vector>(lanes: Lanes<V>, inverse: V, sum: V::Wide) -> V {
    let (high, low) = V::split(sum);
    lanes.sub(lanes.halve(high), low.mul_low(inverse).mul_high(lanes.m))
}

/// `out[t]` = 2⁻³²·Σ a[offset + t]·b[offset + t], from [0, p) to [0, 2p). There is at least one
/// pair, every slice reaches that far, and `out` is a whole number of tiles.
#[inline(always)]
unsafe fn sum_products_on<V: Vector>(
    [prime, inverse]: [u32; 2],
    pairs: &[(&[u32], &[u32])],
    offset: usize,
    out: &mut [u32],
) {
    let (lanes, inverse) = (Lanes::<V>::new(prime), V::splat(inverse));
    let terms = if pairs[0].0.len() < LONG_SPECTRUM { SUM_TERMS } else { LONG_TERMS };
    for (index, group) in pairs.chunks(terms).enumerate() {
        for at in (0..out.len()).step_by(TILE * V::LANES) {
            let mut sums = [V::wide_zero(); TILE];
            for (a, b) in group {
                let (a, b) = (a.as_ptr().add(offset + at), b.as_ptr().add(offset + at));
                for (j, sum) in sums.iter_mut().enumerate() {
                    if j * V::LANES % 16 == 0 {
                        V::prefetch(a.wrapping_add(j * V::LANES + FETCH_AHEAD));
                        V::prefetch(b.wrapping_add(j * V::LANES + FETCH_AHEAD));
                    }
                    *sum = V::load(a.add(j * V::LANES)).mul_add(V::load(b.add(j * V::LANES)), *sum);
                }
            }
            for (j, sum) in sums.into_iter().enumerate() {
                let (to, value) =
                    (out.as_mut_ptr().add(at + j * V::LANES), reduce(lanes, inverse, sum));
                (if index == 0 { value } else { lanes.add(value, V::load(to)) }).store(to);
            }
        }
    }
}

/// `a[t]` = 2⁻³²·a[t]·b[t], from [0, p) to [0, 2p), on the same whole number of vectors.
#[inline(always)]
unsafe fn multiply_on<V: Vector>([prime, inverse]: [u32; 2], a: &mut [u32], b: &[u32]) {
    let (lanes, inverse) = (Lanes::<V>::new(prime), V::splat(inverse));
    for at in (0..a.len()).step_by(V::LANES) {
        let product =
            V::load(a.as_ptr().add(at)).mul_add(V::load(b.as_ptr().add(at)), V::wide_zero());
        reduce(lanes, inverse, product).store(a.as_mut_ptr().add(at));
    }
}

/// [`Modulus::add_middle`] for a modulus up to 2³⁰ and a whole number of vectors.
#[inline(always)]
unsafe fn add_middle_on<V: Vector>(modulus: &Modulus, a: &[u32], w: &[u32], out: &mut [u32]) {
    for at in (0..out.len()).step_by(V::LANES) {
        let lanes = Lanes::<V>::new(modulus.value());
        // Eight products add less than 8m²/2³² ≤ 2m to a high word that is kept below 2m.
        let (mut sum, mut window) = (V::wide_zero(), w.as_ptr().add(a.len() + at));
        let mut groups = a.chunks_exact(SUM_TERMS / 2);
        for group in &mut groups {
            for (i, &x) in group.iter().enumerate() {
                sum = V::load(window.sub(i)).mul_add(V::splat(x), sum);
            }
            (sum, window) = (V::fold(sum, lanes.twice), window.sub(SUM_TERMS / 2));
        }
        for (i, &x) in groups.remainder().iter().enumerate() {
            sum = V::load(window.sub(i)).mul_add(V::splat(x), sum);
        }
        let (to, (high, low)) = (out.as_mut_ptr().add(at), V::split(sum));
        let [one, word] = modulus.words;
        let value = lanes.add(lanes.mul(low, one.splat()), lanes.mul(high, word.splat()));
        lanes.finish(lanes.add(value, V::load(to))).store(to);
    }
}
