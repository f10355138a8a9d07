//! A block or window, with the transforms of it that have been needed.

use super::fft::{Points, Transformer};
use super::memo::Memo;
use super::scalar::Scalar;
use super::tilt::Tilt;
use relaxis_ntt::support::vectorised;
use std::ops::Range;
use std::sync::OnceLock;

/// Values whose squares sum to a number in this range need no scaling.
const MODERATE: Range<f64> = 1e-120..1e120;

/// A value is faint if it is below this part of the root mean square.
const FAINT: f64 = 1.0 / 32.0;

/// The head of an operand is this part of a block, and is steep if it has so many times the energy
/// of the rest.
pub(super) const HEAD: usize = 16;
const STEEP: f64 = (1 << 14) as f64;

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
    /// All but `faint` of those values are at least this large.
    pub typical: f64,
    pub faint: usize,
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
    split: OnceLock<Option<Box<[Self; 2]>>>,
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
        (self.wild, self.unit, self.tilt, self.images, self.split) = Default::default();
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

    /// The head, for blocks of its own size, and the operand without it, if the head is steep.
    pub(super) fn split(&self, size: usize) -> Option<&[Self; 2]> {
        let split = || {
            let length = size / HEAD;
            let (head, rest) = self.values.split_at(length.min(self.values.len()));
            let is_steep = |head: f64| head > self.energy / 2.0 && head > STEEP * energy(rest);
            is_steep(energy(head)).then(|| {
                let rest = std::iter::repeat_n(T::default(), length).chain(rest.iter().copied());
                Box::new([self.part(length, 0..length), Self::new(size, rest).in_units(self.unit)])
            })
        };
        self.split.get_or_init(split).as_deref()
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

    fn transform(&self, size: usize, view: View, gain: f64, fft: &mut Transformer) -> Image {
        let mut image = |values: &[T], exponent, energy: f64| {
            let typical = FAINT * (energy / values.len().max(1) as f64).sqrt();
            let faint = vectorised(
                #[inline(always)]
                || values.iter().filter(|x| x.magnitude() < typical).count(),
            );
            let points = fft.forward(size, values, gain);
            Image { points, exponent, norm: energy.sqrt(), typical, faint }
        };
        let is_plain = |tilt| tilt == Tilt::default() && MODERATE.contains(&self.energy);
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
        image(&values, exponent, energy(&values))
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
