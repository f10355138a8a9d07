//! Steps on whole slices, word by word.

use super::lanes::{Factor, Lanes};
use crate::Modulus;
use crate::backend::kernel;

kernel! {
    /// The spectrum of low + x^(n/2)·high, in [0, p): x^(n/2) is 1 at the first half of the points
    /// and −1 at the others. Without `low`, that spectrum is in `out`.
    ///
    /// # Safety
    /// All three are the same even number of vectors.
    unsafe fn join<V>(prime: u32, low: Option<&[u32]>, high: &[u32], out: &mut [u32]) {
        debug_assert!(out.len().is_multiple_of(2 * V::LANES));
        let lanes = Lanes::<V>::new(prime);
        for at in (0..out.len()).step_by(V::LANES) {
            let (a, b) = (V::load(low.unwrap_or(out), at), V::load(high, at));
            let b = if at < out.len() / 2 { b } else { lanes.m.sub(b) };
            lanes.finish(a.add(b)).store(out, at);
        }
    }
}

kernel! {
    /// `out[t]` = own·out[t] + Σ factor·x[t], from any words to [0, m).
    ///
    /// # Safety
    /// `out` is a whole number of vectors, and each x reaches that far.
    unsafe fn combine<V>(modulus: u32, own: Factor, terms: &[(&[u32], Factor)], out: &mut [u32]) {
        debug_assert!(out.len().is_multiple_of(V::LANES));
        let lanes = Lanes::<V>::new(modulus);
        for at in (0..out.len()).step_by(V::LANES) {
            let mut sum = lanes.mul(V::load(out, at), lanes.splat(own));
            for &(x, factor) in terms {
                sum = lanes.add(sum, lanes.mul(V::load(x, at), lanes.splat(factor)));
            }
            lanes.finish(sum).store(out, at);
        }
    }
}

kernel! {
    /// `a[t]` = a[t]·b[t] on residues of an odd m.
    ///
    /// # Safety
    /// `a` is a whole number of vectors, and `b` is no shorter.
    unsafe fn multiply<V>(modulus: &Modulus, a: &mut [u32], b: &[u32]) {
        debug_assert!(a.len().is_multiple_of(V::LANES));
        let Modulus { inverse, words: [_, word], .. } = *modulus;
        let lanes = Lanes::<V>::new(modulus.value());
        for at in (0..a.len()).step_by(V::LANES) {
            let product = V::load(a, at).mul_add(V::load(b, at), V::wide_zero());
            lanes.finish(lanes.mul(lanes.reduce(product, inverse), lanes.splat(word))).store(a, at);
        }
    }
}

kernel! {
    /// `out[t]` = values[t] mod m.
    ///
    /// # Safety
    /// `out` is a whole number of vectors, and `values` is no shorter.
    unsafe fn reduce<V>(modulus: &Modulus, values: &[u64], out: &mut [u32]) {
        debug_assert!(out.len().is_multiple_of(V::LANES));
        let words = std::slice::from_raw_parts(values.as_ptr().cast(), 2 * values.len());
        let lanes = Lanes::<V>::new(modulus.value());
        let (first, second) = (lanes.splat(modulus.words[0]), lanes.splat(modulus.words[1]));
        for at in (0..out.len()).step_by(V::LANES) {
            let (a, b) = V::load(words, 2 * at).deal(V::load(words, 2 * at + V::LANES));
            let (low, high) = if cfg!(target_endian = "little") { (a, b) } else { (b, a) };
            lanes.finish(lanes.add(lanes.mul(low, first), lanes.mul(high, second))).store(out, at);
        }
    }
}
