//! Sums of middle products in which each output is accurate relative to its own terms.
//!
//! A transform errs by up to about 2⁻⁴⁵·‖a‖·‖w‖ at every output: its *noise*, ‖a‖·‖w‖, times the
//! standard bound for the lengths in use. An output is accepted once Σ |a_i·w_j| over its terms is
//! shown to be at least [`MARGIN`] times the noise. The steps, each for what the last has left:
//!
//! 1. Multiply a steep head apart, where it reaches only the first outputs. That settles power laws.
//! 2. Bound the terms of all outputs at once, from profiles of the operands. That settles noise.
//! 3. Tilt each pair so that its window is level. That settles exponential growth and decay.
//! 4. Compare with the computed value, and with what the output is already known to hold.
//! 5. Count the terms by a transform of the supports, which finds the exact zeros.
//! 6. Sum the magnitudes by a transform, which clears outputs that are small by cancellation.
//! 7. Sum the rest directly if they are few. Otherwise take the pairs apart and begin again.

use super::Floats;
use super::floor::Floor;
use super::noise::Noise;
use super::scalar::{Scalar, larger, times_power_of_two};
use super::spectrum::{Spectrum, Split, View};
use super::sum::{Multiplier, Pair, PerPair, reach, reaching};
use super::tilt::Tilt;
use crate::ring::blocks::Blocks;

/// The least part of the noise that the terms of an accepted output add up to.
const MARGIN: f64 = 1.0 / (1u64 << 14) as f64;

/// More than any rounding error, as a part of the noise.
const ERROR: f64 = 1.0 / (1u64 << 42) as f64;

/// An output counts as at least this large: errors relative to it round to zero.
const TINY: f64 = f64::MIN_POSITIVE / (1u64 << 22) as f64;

/// Marks an output that needs no more work, as it is settled or has overflowed.
pub(super) const DONE: f64 = f64::INFINITY;

/// Blocks of this size are not taken apart.
const SMALLEST: usize = 64;

/// Heads up to this length are summed directly, and blocks up to this size keep theirs.
const SHORT_HEAD: usize = 128;

/// A transform costs about as much as this many terms for each output.
const TRANSFORM_COST: usize = 48;

/// Operands are peeled in layers of this ratio, from this size on, and at most this often.
const LAYER: f64 = 1.0 / (1u64 << 10) as f64;
const SMALLEST_PEELED: usize = 1 << 10;
const MAX_LAYERS: u32 = 6;

pub(super) struct Accurate<'a, T> {
    ring: Floats<T>,
    by: Multiplier<'a>,
    /// How often the operands have been peeled.
    layers: u32,
    /// Outputs count in units of 2 to this power.
    unit: i64,
}

/// Outputs under way.
struct Target<'a, T> {
    sums: &'a mut [T],
    /// A lower bound on Σ |terms| for each whole output, or [`DONE`]. It is empty until needed.
    known: Vec<f64>,
    /// Such a bound for all of them.
    least: f64,
}

impl<'a, T: Scalar> Target<'a, T> {
    fn new(sums: &'a mut [T], known: Vec<f64>) -> Self {
        Self { sums, known, least: TINY }
    }

    fn prepare(&mut self) {
        if self.known.is_empty() {
            let least = self.least;
            let bound = |x: &T| if x.is_finite() { larger(x.magnitude(), least) } else { DONE };
            self.known.extend(self.sums.iter().map(bound));
        }
    }

    fn is_open(&self, t: usize) -> bool {
        self.known.get(t) != Some(&DONE)
    }

    /// Adds an accurate part of output `t`.
    #[inline]
    fn add(&mut self, t: usize, part: T) {
        if self.known[t] != DONE {
            self.sums[t] = self.sums[t] + part;
            self.known[t] = larger(self.known[t], part.magnitude());
        }
    }
}

impl<'a, T: Scalar> Accurate<'a, T> {
    /// Adds the middle products of the finite values to `out`.
    pub fn add_sum(ring: Floats<T>, by: Multiplier<'a>, pairs: &[Pair<T>], out: &mut [T]) {
        Self { ring, by, layers: 0, unit: 0 }.add(pairs, &mut Target::new(out, Vec::new()));
    }

    /// The middle products in units of 2^`unit`, as parts of outputs whose terms are `known` to add
    /// up to so much. Those that are [`DONE`] get zero.
    #[cfg(feature = "equation")]
    pub fn sum_in_units(
        ring: Floats<T>,
        by: Multiplier<'a>,
        pairs: &[Pair<T>],
        unit: i64,
        known: Vec<f64>,
    ) -> Vec<T> {
        let mut sums = vec![T::default(); known.len()];
        Self { ring, by, layers: 0, unit }.add(pairs, &mut Target::new(&mut sums, known));
        sums
    }

    fn add(&mut self, pairs: &[Pair<T>], target: &mut Target<T>) {
        let (size, count, level) = (self.by.size, target.sums.len(), Tilt::default());
        let (tails, heads) = cut_heads(size, pairs);
        let mut pairs = reaching(size, &tails, count);
        let floor = (pairs.iter().all(|(a, w)| a.is_moderate() && w.is_moderate()))
            .then(|| Floor::new(size, &pairs, level));
        let (unit, least) = (self.unit, target.least);
        let restore = |floor: &Floor, x: f64| times_power_of_two(x, floor.exponent - unit);
        let suffices = |floor: &Floor| {
            floor.below(count) >= MARGIN * floor.noise
                || least > restore(floor, MARGIN * floor.noise)
        };
        if floor.as_ref().is_some_and(suffices) {
            self.add_group(&pairs, level, true, target);
        } else {
            pairs.sort_unstable_by_key(|(_, w)| w.tilt(size));
            for group in pairs.chunk_by(|(_, v), (_, w)| v.tilt(size) == w.tilt(size)) {
                self.add_group(group, group[0].1.tilt(size), false, target);
            }
        }
        for (split, other) in heads {
            // The last outputs that a head reaches have few of its terms, but many of the tail's.
            let of_tails = floor.as_ref().map_or(0.0, |floor| {
                restore(floor, floor.below(split.length) - ERROR * floor.noise).min(f64::MAX)
            });
            self.add_head(split, other, larger(of_tails, least), target);
        }
    }

    /// Adds the product of a head and the end of the `other` operand, as a smaller block.
    fn add_head(&mut self, of: &Split<T>, other: &Spectrum<T>, least: f64, target: &mut Target<T>) {
        let (size, count) = (self.by.size, of.length.min(target.sums.len()));
        let pairs = [(&other.part(of.length, size - of.length..size), &of.head)];
        let known = target.known.iter().take(count).map(|&known| larger(known, least)).collect();
        let mut target = Target { sums: &mut target.sums[..count], known, least };
        self.by.size = of.length;
        if of.length > SHORT_HEAD {
            self.add(&pairs, &mut target);
        } else {
            let open: Vec<_> = (0..count).filter(|&t| target.is_open(t)).collect();
            self.add_directly(&pairs, &open, &mut target);
        }
        self.by.size = size;
    }

    /// Adds pairs under one tilt. They are `proven` if every output is known to have enough terms.
    fn add_group(&mut self, pairs: &[Pair<T>], tilt: Tilt, proven: bool, target: &mut Target<T>) {
        let (size, count) = (self.by.size, target.sums.len());
        let reaches = pairs.iter().map(|(a, w)| reach(size, a.span(), w.span(), count));
        let reached = reaches.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);
        let width: usize = pairs.iter().map(|(a, w)| a.span().len().min(w.span().len())).sum();
        let are_few = |outputs: usize| outputs * width <= size * (TRANSFORM_COST + 4 * pairs.len());
        let open = match target.known.get(reached.clone()) {
            Some(known) => known.iter().filter(|&&known| known != DONE).count(),
            None => reached.len(),
        };
        if are_few(open) {
            let outputs: Vec<_> = reached.filter(|&t| target.is_open(t)).collect();
            return self.add_directly(pairs, &outputs, target);
        }

        let mut scale = self.by.multiply(pairs, [View::Values(tilt); 2]);
        scale.exponent -= self.unit;
        let noise: f64 = scale.noises.iter().sum();
        let enough = MARGIN * noise;
        let proven = proven || Floor::new(size, pairs, tilt).below(count) >= enough;
        if proven && target.known.is_empty() {
            return self.by.add_restored(tilt, &scale, target.sums);
        }
        target.prepare();
        let ramp = tilt.ramp(size);
        let restore = |x: f64, t: usize| ramp.restore(x, size + t, scale.exponent);
        let mut values: Vec<T> = self.by.blurred_outputs(&scale, reached.end);
        let is_doubtful = |&t: &usize| {
            !proven && values[t].magnitude() < enough && restore(enough, t) > target.known[t]
        };
        let mut doubtful: Vec<usize> = reached.clone().filter(is_doubtful).collect();
        let any = |has: fn(&Spectrum<T>) -> bool| pairs.iter().any(|(a, w)| has(a) || has(w));
        if !are_few(doubtful.len()) && any(Spectrum::has_gaps) {
            self.by.multiply(pairs, [View::Support { wild: false }; 2]);
            let terms: Vec<T> = self.by.outputs(reached.end);
            doubtful.retain(|&t| {
                let has_terms = terms[t].magnitude() > 0.5;
                values[t] = if has_terms { values[t] } else { T::default() };
                has_terms
            });
        }
        if !are_few(doubtful.len()) && any(Spectrum::has_signs) {
            self.by.multiply(pairs, [View::Magnitudes(tilt); 2]);
            let magnitudes: Vec<T> = self.by.outputs(reached.end);
            doubtful.retain(|&t| magnitudes[t].magnitude() < enough);
        }
        let error = ERROR * noise * self.by.noise.map_or(1.0, |_| Noise::GAIN);
        for &t in &doubtful {
            // Even a doubtful value tells how large the output is at least.
            let least = restore(values[t].magnitude() - error, t).min(f64::MAX);
            target.known[t] = larger(target.known[t], least);
            values[t] = T::default();
        }
        for t in reached {
            target.add(t, ramp.restore(values[t], size + t, scale.exponent));
        }

        if size <= SMALLEST || are_few(doubtful.len()) {
            return self.add_directly(pairs, &doubtful, target);
        }
        values.fill(T::default());
        let count = values.len();
        let mut again = Target::new(&mut values, vec![DONE; count]);
        doubtful.iter().for_each(|&t| again.known[t] = target.known[t]);
        self.take_apart(pairs, &scale.noises, tilt, &mut again);
        doubtful.iter().for_each(|&t| target.add(t, values[t]));
    }

    fn add_directly(&mut self, pairs: &[Pair<T>], outputs: &[usize], target: &mut Target<T>) {
        target.prepare();
        let noise = self.by.next_noise();
        for &t in outputs {
            let index = self.by.size + t;
            let sum = pairs.iter().fold(T::default(), |sum, (a, w)| {
                let start = a.span().start.max((index + 1).saturating_sub(w.span().end));
                let end = a.span().end.min((index + 1).saturating_sub(w.span().start));
                if start >= end {
                    return sum;
                }
                let met = &w.values()[index + 1 - end..index + 1 - start];
                let (values, unit) = (&a.values()[start..end], a.unit() + w.unit() - self.unit);
                if unit == 0 && noise.is_none() {
                    return self.ring.dot(&sum, values, met);
                }
                let error = noise.map_or(0.0, |noise| {
                    let terms = values.iter().zip(met.iter().rev());
                    noise.error(t as u64) * terms.map(|(&x, &y)| (x * y).magnitude()).sum::<f64>()
                });
                sum + times_power_of_two(self.ring.dot(&error.into(), values, met), unit)
            });
            target.add(t, sum);
        }
    }

    /// Adds the pairs in smaller parts, each of which has less noise or a better tilt.
    fn take_apart(
        &mut self,
        pairs: &[Pair<T>],
        noises: &[f64],
        tilt: Tilt,
        target: &mut Target<T>,
    ) {
        let loudest = noises.iter().copied().fold(0.0, larger);
        let with = |loud: bool| -> PerPair<_> {
            let chosen = pairs.iter().zip(noises).filter(|(_, n)| (**n > loudest / 16.0) == loud);
            chosen.map(|(pair, _)| *pair).collect()
        };
        let (loud, quiet) = (with(true), with(false));
        if !quiet.is_empty() {
            self.add(&loud, target);
            self.add(&quiet, target);
        } else if !self.add_layers(pairs, tilt, target) {
            self.add_halves(pairs, target);
        }
    }

    /// Where large and small values are interleaved, halving never separates them. This adds the
    /// large ones and the others apart, if any operand is like that.
    fn add_layers(&mut self, pairs: &[Pair<T>], tilt: Tilt, target: &mut Target<T>) -> bool {
        let size = self.by.size;
        if size < SMALLEST_PEELED || self.layers == MAX_LAYERS {
            return false;
        }
        let layers: Vec<_> =
            pairs.iter().map(|&(a, w)| [a, w].map(|x| peel(size, x, tilt))).collect();
        if layers.iter().flatten().all(Option::is_none) {
            return false;
        }
        self.layers += 1;
        for (in_block, in_window) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let parts = pairs.iter().zip(&layers).filter_map(|(&(a, w), [of_a, of_w])| {
                Some((layer(a, of_a.as_ref(), in_block)?, layer(w, of_w.as_ref(), in_window)?))
            });
            self.add(&parts.collect::<PerPair<_>>(), target);
        }
        self.layers -= 1;
        true
    }

    /// Adds each middle product as four of half the size.
    fn add_halves(&mut self, pairs: &[Pair<T>], target: &mut Target<T>) {
        let half = self.by.size / 2;
        let part = |of: &Spectrum<T>, start: usize, length: usize| {
            of.part(half, start * half..(start + length) * half)
        };
        let parts: Vec<_> = pairs
            .iter()
            .map(|(a, w)| ([0, 1].map(|i| part(a, i, 1)), [0, 1, 2].map(|j| part(w, j, 2))))
            .collect();
        self.by.size = half;
        for (m, (sums, known)) in
            target.sums.chunks_mut(half).zip(target.known.chunks(half)).enumerate()
        {
            let pairs: PerPair<_> =
                parts.iter().flat_map(|(a, w)| [(&a[0], &w[m + 1]), (&a[1], &w[m])]).collect();
            self.add(&pairs, &mut Target::new(sums, known.to_vec()));
        }
        self.by.size = 2 * half;
    }
}

/// A steep operand, and the one that it meets.
type Head<'a, T> = (&'a Split<T>, &'a Spectrum<T>);

/// The pairs without their steep heads, and those heads. The head of a window meets only the end of
/// a block, and so does the head of a block if the window is as short.
fn cut_heads<'a, T: Scalar>(
    size: usize,
    pairs: &[Pair<'a, T>],
) -> (PerPair<Pair<'a, T>>, Vec<Head<'a, T>>) {
    let (mut tails, mut heads) = (PerPair::from_slice(pairs), Vec::new());
    let mut cut = |operand: &mut &'a Spectrum<T>, other: &'a Spectrum<T>| {
        if let Some(split) = operand.split(size) {
            heads.push((split, other));
            *operand = &split.tail;
        }
    };
    for (a, w) in tails.iter_mut().filter(|_| size > SHORT_HEAD) {
        cut(w, a);
        if w.span().end <= size {
            cut(a, w);
        }
    }
    (tails, heads)
}

/// The values near the levelled peak and the others, if the two kinds alternate often.
fn peel<T: Scalar>(size: usize, operand: &Spectrum<T>, tilt: Tilt) -> Option<[Spectrum<T>; 2]> {
    let (values, (levelled, _)) = (operand.values(), tilt.ramp(size).level(operand.values()));
    let is_large = |i: usize| levelled[i].magnitude() >= LAYER;
    let kinds = (0..values.len()).filter(|&i| !values[i].is_zero()).map(is_large);
    let changes = kinds.clone().zip(kinds.skip(1)).filter(|(a, b)| a != b).count();
    let only = |large: bool| {
        let kept = values.iter().enumerate();
        let kept = kept.map(|(i, &x)| if is_large(i) == large { x } else { T::default() });
        Spectrum::new(size, kept).in_units(operand.unit())
    };
    (changes >= 8).then(|| [only(true), only(false)])
}

/// Layer `index` of an operand. One that was not peeled is its own first layer.
pub(super) fn layer<'a, S>(
    whole: &'a S,
    layers: Option<&'a [S; 2]>,
    index: usize,
) -> Option<&'a S> {
    layers.map(|layers| &layers[index]).or((index == 0).then_some(whole))
}
