//! Sums of middle products by plain transforms, with a measure of their errors.

use super::fft::Transformer;
use super::noise::Noise;
use super::scalar::{Scalar, larger, times_power_of_two};
use super::spectrum::{Spectrum, View};
use super::tilt::Tilt;
use smallvec::SmallVec;
use std::ops::Range;

/// A block and a window.
pub(super) type Pair<'a, T> = (&'a Spectrum<T>, &'a Spectrum<T>);

/// One item for each pair of a sum.
pub(super) type PerPair<T> = SmallVec<[T; 32]>;

/// Multiplies blocks of one size.
pub(super) struct Multiplier<'a> {
    pub size: usize,
    /// Operands are multiplied by this and results divided again, which changes their roundings.
    pub gain: f64,
    /// The source of artificial errors in the outputs.
    pub noise: Option<Noise>,
    pub fft: &'a mut Transformer,
}

/// The scale of a sum of middle products. All figures are in units of 2^`exponent`.
pub(super) struct Scale {
    pub exponent: i64,
    /// ‖a‖·‖w‖ for each pair. The rounding errors of every output are relative to their sum.
    pub noises: PerPair<f64>,
}

impl Multiplier<'_> {
    /// Sums the products of the given views of blocks and windows, for [`Multiplier::add_to`].
    pub fn multiply<T: Scalar>(&mut self, pairs: &[Pair<T>], views: [View; 2]) -> Scale {
        let (size, gain) = (self.size, self.gain);
        let mut images = PerPair::new();
        let mut exponent = i64::MIN;
        for (a, w) in pairs {
            let a = a.image(size, views[0], gain, self.fft);
            let w = w.image(size, views[1], gain, self.fft);
            exponent = exponent.max(a.exponent + w.exponent);
            images.push((a, w));
        }
        let mut scale = Scale { exponent, noises: PerPair::new() };
        let mut terms = PerPair::new();
        for (a, w) in images {
            let weight = times_power_of_two(1.0, a.exponent + w.exponent - exponent);
            scale.noises.push(weight * a.norm * w.norm);
            terms.push((weight, a.points.groups(), w.points.groups()));
        }
        self.fft.multiply(&terms);
        scale
    }

    /// Adds the outputs of the last sum to `out`, in the units of its scale.
    pub fn add_to<T: Scalar>(&mut self, out: &mut [T]) {
        self.fft.add_inverse(self.size, 1.0 / (self.gain * self.gain), out);
    }

    /// The first `count` outputs of the last sum, in the units of its scale.
    pub fn outputs<T: Scalar>(&mut self, count: usize) -> Vec<T> {
        let mut outputs = vec![T::default(); count];
        self.add_to(&mut outputs);
        outputs
    }

    /// The same, with any artificial errors. Like those of the transforms, they are spread evenly.
    pub fn blurred_outputs<T: Scalar>(&mut self, scale: &Scale, count: usize) -> Vec<T> {
        let Some(noise) = self.next_noise() else { return self.outputs(count) };
        let mut outputs: Vec<T> = self.outputs(self.size);
        let spread = scale.noises.iter().sum::<f64>() / (self.size as f64).sqrt();
        let size = outputs.iter().map(|x| x.magnitude()).fold(spread, larger);
        outputs.truncate(count);
        outputs.iter_mut().zip(0..).for_each(|(x, t)| *x = *x + T::from(size * noise.error(t)));
        outputs
    }

    /// Noise that is independent of what was used before.
    pub fn next_noise(&mut self) -> Option<Noise> {
        self.noise = self.noise.map(|noise| noise.with(0));
        self.noise
    }

    /// Adds the outputs of the last sum to `out`, with its tilt and scale undone.
    pub fn add_restored<T: Scalar>(&mut self, tilt: Tilt, scale: &Scale, out: &mut [T]) {
        if tilt == Tilt::default() && scale.exponent == 0 && self.noise.is_none() {
            return self.add_to(out);
        }
        let (ramp, outputs) = (tilt.ramp(self.size), self.blurred_outputs::<T>(scale, out.len()));
        for (t, (sum, x)) in out.iter_mut().zip(outputs).enumerate() {
            *sum = *sum + ramp.restore(x, self.size + t, scale.exponent);
        }
    }

    /// Adds the middle products of the finite values, with errors relative to the largest.
    pub fn add_plain<T: Scalar>(&mut self, pairs: &[Pair<T>], out: &mut [T]) {
        let pairs = reaching(self.size, pairs, out.len());
        if !pairs.is_empty() {
            let scale = self.multiply(&pairs, [View::Values(Tilt::default()); 2]);
            self.add_restored(Tilt::default(), &scale, out);
        }
    }

    /// Sets the outputs that have a term with a NaN or an infinity, and no zero, to what IEEE
    /// arithmetic gives. Such terms are counted by transforms, so an overflow costs no more time.
    #[cold]
    pub fn add_wild<T: Scalar>(&mut self, pairs: &[Pair<T>], out: &mut [T]) {
        let mut count = |view: fn(bool) -> View| {
            let mut counts = vec![T::default(); out.len()];
            for in_block in [true, false] {
                let is_wild = |(a, w): &Pair<T>| if in_block { a.is_wild() } else { w.is_wild() };
                let pairs: PerPair<_> = pairs.iter().copied().filter(is_wild).collect();
                if !pairs.is_empty() {
                    self.multiply(&pairs, [view(in_block), view(!in_block)]);
                    self.add_to(&mut counts);
                }
            }
            counts.into_iter().map(|count| count.to_complex().re.round())
        };
        let (terms, signs) =
            (count(|wild| View::Support { wild }), count(|wild| View::Signs { wild }));
        for ((sum, terms), signs) in out.iter_mut().zip(terms).zip(signs) {
            if terms > 0.0 {
                let infinite = T::REAL && signs.abs() == terms;
                *sum =
                    *sum + T::from(1.0) * if infinite { signs * f64::INFINITY } else { f64::NAN };
            }
        }
    }
}

/// The outputs below `count` that a block and a window with these spans can add to.
pub(super) fn reach(size: usize, a: Range<usize>, w: Range<usize>, count: usize) -> Range<usize> {
    if a.is_empty() || w.is_empty() {
        return 0..0;
    }
    (a.start + w.start).saturating_sub(size)..(a.end + w.end - 1).saturating_sub(size).min(count)
}

/// The pairs whose finite values can add to an output below `count`.
pub(super) fn reaching<'a, T: Scalar>(
    size: usize,
    pairs: &[Pair<'a, T>],
    count: usize,
) -> PerPair<Pair<'a, T>> {
    pairs
        .iter()
        .copied()
        .filter(|(a, w)| !reach(size, a.span(), w.span(), count).is_empty())
        .collect()
}
