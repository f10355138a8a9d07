//! The check on floats that come from plain transforms, and the way out where it fails.
//!
//! An output must be finite, since a transform spreads a NaN or an overflow to other outputs. In
//! the accurate mode, the magnitudes of its terms must also reach a margin times ‖a‖·‖w‖, over all
//! values that the transforms may have seen. Any other output is taken from a product on the
//! ring's own blocks.

use super::SemiRelaxed;
use super::relaxed::{grain, oldest_kept};
use crate::ring::Ring;
use std::ops::Range;

/// Magnitudes are summed in runs of this many terms.
const RUN: usize = 32;

/// The operands of one channel.
pub(super) trait Past<E> {
    /// Writes the inputs from step `start` on.
    fn inputs(&self, start: usize, out: &mut [E]);

    /// Writes the kernel from index `start` on.
    fn taps(&self, start: usize, out: &mut [E]);
}

/// The square of a value's magnitude, but so much that no product of two underflows.
#[inline(always)]
pub(super) fn energy<R: Ring>(value: &R::Elem) -> f64 {
    let magnitude = R::absolute(value);
    magnitude * magnitude + if magnitude == 0.0 { 0.0 } else { 1e-140 }
}

/// Whether `output`, which has the terms of step `k` at `lags`, passes the check. `needed` is the
/// square of what their magnitudes must reach.
#[inline(always)]
pub(super) fn is_sound<R: Ring>(
    output: &R::Elem,
    needed: f64,
    (k, lags): (usize, Range<usize>),
    past: &dyn Past<R::Elem>,
) -> bool {
    let magnitude = R::absolute(output);
    // The output itself is at most the sum of the magnitudes, and mostly enough.
    magnitude + needed < f64::INFINITY
        && (magnitude * magnitude >= needed || reach::<R>(output, needed.sqrt(), k, lags, past))
}

/// Whether the first few terms reach `needed`. Level noise takes about one in 3,000.
#[inline(never)]
fn reach<R: Ring>(
    filler: &R::Elem,
    mut needed: f64,
    k: usize,
    lags: Range<usize>,
    past: &dyn Past<R::Elem>,
) -> bool {
    let [mut inputs, mut taps] = [(); 2].map(|()| [(); RUN].map(|()| filler.clone()));
    for start in lags.clone().step_by(RUN).take((2 + lags.len() / (256 * RUN)).min(256)) {
        let count = RUN.min(lags.end - start);
        past.inputs(k + 1 - start - count, &mut inputs[RUN - count..]);
        past.taps(start, &mut taps[..count]);
        let terms = inputs.iter().rev().zip(&taps[..count]);
        needed -= terms.map(|(a, w)| R::absolute(a) * R::absolute(w)).sum::<f64>();
        if needed <= 0.0 {
            return true;
        }
    }
    false
}

/// Checks the outputs of one channel with a known kernel. They depend only on the inputs from
/// [`oldest_kept`] on.
pub(super) struct Guard<R: Ring> {
    /// The square of the margin times the energy of the kernel's tail.
    weight: f64,
    /// The energy of the inputs in each of the last grains, the current one last.
    energies: [f64; 3],
    /// From the onset of the kernel to its end.
    lags: Range<usize>,
    /// A product on the ring's own blocks, and the step at which it began.
    spare: Option<Box<(SemiRelaxed<R>, usize)>>,
}

/// What a guard needs to know of a kernel.
#[derive(Clone, Copy, Default)]
pub(super) struct Profile {
    length: usize,
    /// The energy of the values that meet transforms.
    tail: f64,
    /// An early index whose value is not far below the largest, and its energy.
    onset: (usize, f64),
}

impl Profile {
    /// Takes the next value of a kernel whose first `head` values meet no transform.
    #[inline(always)]
    pub fn add<R: Ring>(&mut self, head: usize, value: &R::Elem) {
        let energy = energy::<R>(value);
        if energy > 1024.0 * self.onset.1 {
            self.onset = (self.length, energy);
        }
        self.tail += if self.length < head { 0.0 } else { energy };
        self.length += 1;
    }
}

impl<R: Ring> Guard<R> {
    /// The guard for a kernel of `length`. Its profile is not read if the margin is 0.
    pub fn new(margin: f64, length: usize, Profile { tail, onset, .. }: Profile) -> Self {
        let weight = if margin > 0.0 { margin * margin * tail } else { 0.0 };
        Self { weight, energies: [0.0; 3], lags: onset.0..length, spare: None }
    }

    /// Counts the input of the current step.
    #[inline(always)]
    pub fn count(&mut self, input: &R::Elem) {
        if self.weight != 0.0 {
            self.energies[2] += energy::<R>(input);
        }
    }

    /// Makes ready for step `k`. It must be called at each multiple of the [`grain`].
    #[inline]
    pub fn advance(&mut self, k: usize) {
        if k & (grain(self.lags.end) - 1) == 0 {
            self.energies = [self.energies[1], self.energies[2], 0.0];
        }
    }

    /// Mends the output of step `k`, or without `push` its history. Only with `transformed` has it
    /// any terms from transforms.
    #[inline(always)]
    pub fn check(
        &mut self,
        ring: &R,
        (k, push, transformed): (usize, bool, bool),
        output: &mut R::Elem,
        past: &dyn Past<R::Elem>,
    ) {
        let [old, recent, current] = self.energies;
        let needed = if transformed { self.weight * (old + recent + current) } else { 0.0 };
        let lags = self.lags.start.max(usize::from(!push))..self.lags.end.min(k + 1);
        if !is_sound::<R>(output, needed, (k, lags), past) {
            *output = self.recompute(ring, k, push, past);
        }
    }

    #[cold]
    fn recompute(&mut self, ring: &R, k: usize, push: bool, past: &dyn Past<R::Elem>) -> R::Elem {
        let oldest = oldest_kept(self.lags.end, k);
        self.spare.take_if(|spare| spare.1 + spare.0.index() < oldest);
        let (product, start) = &mut **self.spare.get_or_insert_with(|| {
            let mut kernel = vec![ring.zero(); self.lags.end];
            past.taps(0, &mut kernel);
            Box::new((SemiRelaxed::new(ring, &kernel), oldest))
        });
        let mut last = [ring.zero()];
        for step in *start + product.index()..k + usize::from(push) {
            past.inputs(step, &mut last);
            last[0] = product.push(last[0].clone());
        }
        let [output] = last;
        if push { output } else { product.history() }
    }
}
