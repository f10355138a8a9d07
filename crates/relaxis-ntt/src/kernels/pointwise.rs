//! Linear steps on whole slices.

use super::{Factor, Lanes};
use crate::backend::dispatch;
use crate::vector::Vector;

dispatch!(join = join_on(prime: u32, low: &[u32], high: &[u32], out: &mut [u32]));
dispatch!(subtract_scale = subtract_scale_on(prime: u32, x: &mut [u32], y: &[u32], factor: Factor));

/// The spectrum of low + x^(n/2)·high: x^(n/2) is 1 at the first half of the points and −1 at the
/// others. All three have the same even number of vectors, in [0, p).
#[inline(always)]
unsafe fn join_on<V: Vector>(prime: u32, low: &[u32], high: &[u32], out: &mut [u32]) {
    let lanes = Lanes::<V>::new(prime);
    for at in (0..out.len()).step_by(V::LANES) {
        let (a, b) = (V::load(low.as_ptr().add(at)), V::load(high.as_ptr().add(at)));
        let b = if at < out.len() / 2 { b } else { lanes.m.sub(b) };
        lanes.finish(a.add(b)).store(out.as_mut_ptr().add(at));
    }
}

/// `x[t]` = (x[t] − y[t])·factor, from [0, 2p) to [0, p), on the same whole number of vectors.
#[inline(always)]
unsafe fn subtract_scale_on<V: Vector>(prime: u32, x: &mut [u32], y: &[u32], factor: Factor) {
    let (lanes, factor) = (Lanes::<V>::new(prime), factor.splat());
    for at in (0..x.len()).step_by(V::LANES) {
        let difference = lanes.sub_lazy(V::load(x.as_ptr().add(at)), V::load(y.as_ptr().add(at)));
        lanes.finish(lanes.mul(difference, factor)).store(x.as_mut_ptr().add(at));
    }
}
