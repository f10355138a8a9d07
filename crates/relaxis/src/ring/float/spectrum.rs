//! A block or window, with the transforms of it that have been needed.

use super::fft::{Points, Transformer};
use super::floor::{CHUNKS, Profile};
use super::memo::Memo;
use super::scalar::Scalar;
use super::tilt::Tilt;
use relaxis_ntt::support::vectorised;
use std::ops::Range;
use std::sync::OnceLock;

/// Values whose squares sum to a number in this range need no scaling.
const MODERATE: Range<f64> = 1e-120..1e120;

/// A head is steep if it has so many times the energy of a level block.
const STEEP: f64 = (1 << 15) as f64;

/// A first half stands out if it has so many times the energy that the slope of the second gives it.
const BENT: f64 = (1 << 8) as f64;

/// What is transformed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum View {
    /// The finite values, levelled by a tilt.
    Values(Tilt),
    /// Their magnitudes.
    Magnitudes(Tilt),
    /// 1 for each value that is not zero, or only for those that are not finite.
    Support { wild: bool },
    /// The same with the values' signs, and 0 for a NaN.
    Signs { wild: bool },
}

/// The transform of a view, divided by 2^`exponent`.
pub(super) struct Image {
    pub points: Points,
    pub exponent: i64,
    /// The Euclidean norm of what was transformed.
    pub norm: f64,
}

/// A block or window. The right tilt for a block depends on the window that it meets, so the
/// values are kept, and each transform is made when it is first needed.
#[derive(Default)]
pub struct Spectrum<T> {
    /// The values up to the last non-zero, with zeros for those that are not finite.
    values: Vec<T>,
    /// The values as they were given, if any is not finite.
    wild: Option<Vec<T>>,
    /// The index of the first non-zero in `values`.
    start: usize,
    /// The values count in units of 2 to this power.
    unit: i64,
    energy: f64,
    tilt: OnceLock<Tilt>,
    images: Memo<View, Image>,
    profiles: Memo<Tilt, Profile>,
    split: OnceLock<Option<Box<Split<T>>>>,
}

/// An operand with a steep head, in two parts.
pub(super) struct Split<T> {
    pub length: usize,
    /// The first values, for blocks of that `length`.
    pub head: Spectrum<T>,
    /// The operand with zeros in their place.
    pub tail: Spectrum<T>,
}

impl<T: Scalar> Spectrum<T> {
    pub(super) fn new(size: usize, values: impl Iterator<Item = T>) -> Self {
        let mut spectrum = Self::default();
        spectrum.set(size, values);
        spectrum
    }

    /// Replaces the contents by up to 2·`size` values.
    pub(super) fn set(&mut self, size: usize, values: impl Iterator<Item = T>) {
        self.values.clear();
        self.values.extend(values);
        if self.values.len() > size {
            // No middle product reads a window's first value, but it would add to the errors.
            self.values[0] = T::default();
        }
        (self.wild, self.unit, self.tilt, self.split) = Default::default();
        (self.images, self.profiles) = Default::default();
        self.energy = energy(&self.values);
        if !self.energy.is_finite() && !self.values.iter().all(|x| x.is_finite()) {
            self.wild = Some(self.values.clone());
            self.values.iter_mut().filter(|x| !x.is_finite()).for_each(|x| *x = T::default());
            self.energy = energy(&self.values);
        }
        let end = self.values.iter().rposition(|x| !x.is_zero()).map_or(0, |last| last + 1);
        self.values.truncate(end);
        self.start = self.values.iter().position(|x| !x.is_zero()).unwrap_or(0);
    }

    /// The same values, each standing for 2^`unit` times itself.
    pub(super) fn in_units(self, unit: i64) -> Self {
        Self { unit, ..self }
    }

    pub(super) fn unit(&self) -> i64 {
        self.unit
    }

    /// The finite values, which are zero from the end of the slice on.
    pub(super) fn values(&self) -> &[T] {
        &self.values
    }

    /// The finite values at `indices`, for blocks of `size`.
    pub(super) fn part(&self, size: usize, indices: Range<usize>) -> Self {
        let values = self.values.iter().take(indices.end).skip(indices.start);
        Self::new(size, values.copied()).in_units(self.unit)
    }

    /// The operand in two parts, if its head is steep.
    pub(super) fn split(&self, size: usize) -> Option<&Split<T>> {
        let split = |length: usize| {
            let zeros = std::iter::repeat_n(T::default(), length);
            let tail = Self::new(size, zeros.chain(self.values.iter().skip(length).copied()));
            let (head, tail) = (self.part(length, 0..length), tail.in_units(self.unit));
            Box::new(Split { length, head, tail })
        };
        self.split.get_or_init(|| self.head_length(size).map(split)).as_deref()
    }

    /// The shortest head, from a chunk to half a block, that leaves a tail which is not steep
    /// beside the values near index `size`: those are all that the last output can count on.
    fn head_length(&self, size: usize) -> Option<usize> {
        let (chunk, end) = (size / CHUNKS, self.values.len().min(size));
        let level = CHUNKS as f64 * energy(&self.values[end.saturating_sub(chunk)..end]);
        if self.energy <= STEEP * level {
            return None;
        }
        // A tilt is cheaper for what falls no faster at first than it does later.
        let [half, third, fourth] = [0..end / 2, end / 2..end - end / 4, end - end / 4..end]
            .map(|indices| energy(&self.values[indices]));
        if fourth > 0.0 && half / (third + fourth) <= BENT * (third / fourth).powi(2) {
            return None;
        }
        let from = |start: usize| energy(self.values.get(start..).unwrap_or_default());
        let mut lengths = (0..CHUNKS.ilog2()).map(|doublings| chunk << doublings);
        lengths.find(|&length| from(length) <= STEEP * level).or_else(|| {
            // The tail needs a tilt too. That levels half of a power law, and all of an exponential.
            let length = if from(size / 2) <= STEEP.powi(4) * level { size / 2 } else { chunk };
            (self.energy > STEEP * from(chunk)).then_some(length)
        })
    }

    /// From the first to the last non-zero among the finite values.
    pub(super) fn span(&self) -> Range<usize> {
        self.start..self.values.len()
    }

    /// Whether there is a zero inside the span.
    pub(super) fn has_gaps(&self) -> bool {
        self.values[self.start..].iter().any(|x| x.is_zero())
    }

    /// Whether any value differs from its magnitude.
    pub(super) fn has_signs(&self) -> bool {
        self.values.iter().any(|&x| x != T::from(x.magnitude()))
    }

    /// Whether the values can be multiplied without scaling.
    pub(super) fn is_moderate(&self) -> bool {
        MODERATE.contains(&self.energy)
    }

    /// Whether any value was not finite.
    pub(super) fn is_wild(&self) -> bool {
        self.wild.is_some()
    }

    /// The tilt that levels this window.
    pub(super) fn tilt(&self, size: usize) -> Tilt {
        *self.tilt.get_or_init(|| Tilt::fit(size, &self.values[self.start..]))
    }

    /// The transform of a view, times `gain`. The size and gain are the same at every call.
    #[inline]
    pub(super) fn image(
        &self,
        size: usize,
        view: View,
        gain: f64,
        fft: &mut Transformer,
    ) -> &Image {
        self.images.get(view, || self.transform(size, view, gain, fft))
    }

    /// The profile of the values, levelled by `tilt`. The size is the same at every call.
    pub(super) fn profile(&self, size: usize, tilt: Tilt) -> &Profile {
        self.profiles.get(tilt, || {
            if tilt == Tilt::default() && self.is_moderate() {
                return Profile::new(size, &self.values, self.unit, self.energy);
            }
            let (values, top) = tilt.ramp(size).level(&self.values);
            Profile::new(size, &values, top + self.unit, energy(&values))
        })
    }

    fn transform(&self, size: usize, view: View, gain: f64, fft: &mut Transformer) -> Image {
        let mut image = |values: &[T], exponent, energy: f64| Image {
            points: fft.forward(size, values, gain),
            exponent,
            norm: energy.sqrt(),
        };
        let is_plain = |tilt| tilt == Tilt::default() && self.is_moderate();
        let (mut values, exponent) = match view {
            View::Values(tilt) if is_plain(tilt) => {
                return image(&self.values, self.unit, self.energy);
            }
            View::Magnitudes(tilt) if is_plain(tilt) => (self.values.clone(), self.unit),
            View::Values(tilt) | View::Magnitudes(tilt) => {
                let (values, top) = tilt.ramp(size).level(&self.values);
                (values, top + self.unit)
            }
            View::Support { wild } => (self.marks(wild, |_| 1.0), 0),
            View::Signs { wild } => {
                (self.marks(wild, |x| if x.is_nan() { 0.0 } else { x.signum() }), 0)
            }
        };
        if let View::Magnitudes(_) = view {
            values.iter_mut().for_each(|x| *x = T::from(x.magnitude()));
        }
        let energy = energy(&values);
        if let View::Values(tilt) = view {
            // Levelling costs more than a profile, so it is not left to be done again.
            self.profiles.get(tilt, || Profile::new(size, &values, exponent, energy));
        }
        image(&values, exponent, energy)
    }

    /// A `mark` of the real part of each non-zero, or only of those that are not finite.
    fn marks(&self, wild: bool, mark: fn(f64) -> f64) -> Vec<T> {
        let counts = |x: &T| if wild { !x.is_finite() } else { !x.is_zero() };
        let values = self.wild.as_ref().unwrap_or(&self.values).iter();
        values.map(|x| T::from(if counts(x) { mark(x.to_complex().re) } else { 0.0 })).collect()
    }
}

/// The sum of the squares of the moduli.
fn energy<T: Scalar>(values: &[T]) -> f64 {
    let (chunks, rest) = values.as_chunks::<16>();
    let lanes = vectorised(
        #[inline(always)]
        || {
            let mut sums = [0.0; 16];
            for chunk in chunks {
                for lane in 0..16 {
                    sums[lane] += chunk[lane].norm_squared();
                }
            }
            sums
        },
    );
    rest.iter().map(|x| x.norm_squared()).chain(lanes).sum()
}
