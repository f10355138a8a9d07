//! A block or window of wide doubles, and the ways to see it as plain ones.

use super::{LIMIT, Wide, noisy, strands};
use crate::ring::float::memo::Memo;
use crate::ring::float::spectrum::Spectrum;
use crate::ring::float::tilt::Tilt;
use smallvec::SmallVec;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

/// Sums of products of values with exponents up to this are normal doubles.
pub(super) const MODERATE: i64 = 400;

/// A window is level if its peaks differ by no more bits than this.
const LEVEL: i64 = 10;

/// The first stretch may stand out by so many bits more, as that of a power law does.
const HEAD: i64 = 48;

/// The shape of an operand is judged by the peaks of this many stretches.
const STRETCHES: usize = 8;

#[derive(Default)]
pub(crate) struct Multiplicand<'a> {
    /// The values as doubles, if all are [`MODERATE`] or not finite.
    plain: Option<Spectrum<f64>>,
    /// The finite values in `span`. Where there are plain ones, these are made on demand.
    values: OnceLock<Vec<Wide>>,
    borrowed: Option<&'a [Wide]>,
    span: Range<usize>,
    /// The mantissas, which show where values are zero or not finite.
    marks: OnceLock<Box<Spectrum<f64>>>,
    is_wild: bool,
    fingerprint: u64,
    tilt: OnceLock<Tilt>,
    views: Memo<Tilt, Levelled>,
    strands: OnceLock<Option<Box<[Multiplicand<'static>; 2]>>>,
}

/// An operand divided by the ramp of a tilt.
pub(super) struct Levelled {
    /// All values are below 4·2^`top`.
    pub top: i64,
    /// How many bits the lowest peak of a stretch is below the highest.
    pub depth: i64,
    /// Whether that is little enough for one transform.
    pub is_level: bool,
    /// Whether a stretch has only zeros.
    pub has_holes: bool,
    spectrum: OnceLock<(Box<Spectrum<f64>>, bool)>,
}

impl Multiplicand<'_> {
    /// Replaces the contents by up to 2·`size` values.
    pub(super) fn set(&mut self, size: usize, values: &[Wide]) {
        let mut plain = self.plain.take().unwrap_or_default();
        *self = Self { fingerprint: noisy::fingerprint(values), ..Self::default() };
        if values.iter().all(|x| x.is_moderate(MODERATE)) {
            plain.set(size, values.iter().map(|x| x.to_moderate()));
            (self.span, self.is_wild) = (plain.span(), plain.is_wild());
            self.plain = Some(plain);
            return;
        }
        let mut finite = Cow::Borrowed(values);
        if !values.iter().all(|x| x.is_finite()) {
            self.is_wild = true;
            self.marks = Box::new(Spectrum::new(size, values.iter().map(|x| x.mantissa))).into();
            finite.to_mut().iter_mut().filter(|x| !x.is_finite()).for_each(|x| *x = Wide::ZERO);
        }
        self.span = span(&finite);
        self.values = finite[self.span.clone()].to_vec().into();
    }

    /// The values at `indices`, as an operand of its own.
    pub(super) fn part(&self, indices: Range<usize>) -> Multiplicand<'_> {
        let [start, end] =
            [indices.start, indices.end].map(|i| i.clamp(self.span.start, self.span.end));
        let values = &self.values()[start - self.span.start..end - self.span.start];
        let (inner, offset) = (span(values), start.saturating_sub(indices.start));
        let span = offset + inner.start..offset + inner.end;
        Multiplicand { borrowed: Some(&values[inner]), span, ..Multiplicand::default() }
    }

    /// The larger and the smaller of its interleaved sequences, if they are far apart.
    pub(super) fn strands(&self) -> Option<&[Multiplicand<'static>; 2]> {
        let only = |pattern: &[bool], large: bool| {
            let places = self.values().iter().zip(pattern.iter().cycle());
            let all: Vec<_> = places
                .map(|(&x, &is_large)| if is_large == large { x } else { Wide::ZERO })
                .collect();
            let inner = span(&all);
            let span = self.span.start + inner.start..self.span.start + inner.end;
            Multiplicand { values: all[inner].to_vec().into(), span, ..Multiplicand::default() }
        };
        let split = || {
            strands::find(self.values())
                .map(|pattern| Box::new([true, false].map(|large| only(&pattern, large))))
        };
        self.strands.get_or_init(split).as_deref()
    }

    pub(super) fn plain(&self) -> Option<&Spectrum<f64>> {
        self.plain.as_ref()
    }

    /// From the first to the last non-zero among the finite values.
    pub(super) fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The finite values in the span.
    pub(super) fn values(&self) -> &[Wide] {
        let plain = || self.plain.iter().flat_map(|plain| &plain.values()[plain.span()]);
        self.borrowed
            .unwrap_or_else(|| self.values.get_or_init(|| plain().map(|&x| x.into()).collect()))
    }

    pub(super) fn is_wild(&self) -> bool {
        self.is_wild
    }

    pub(super) fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// Doubles that have the signs of the values, and are zero or not finite where they are.
    pub(super) fn marks(&self, size: usize) -> &Spectrum<f64> {
        let marks = || Box::new(self.spectrum(size, |x, _| x.mantissa));
        self.plain().unwrap_or_else(|| self.marks.get_or_init(marks))
    }

    fn spectrum(&self, size: usize, mut double: impl FnMut(Wide, i64) -> f64) -> Spectrum<f64> {
        let values = self.values().iter().zip(self.span()).map(|(&x, i)| double(x, i as i64));
        Spectrum::new(size, std::iter::repeat_n(0.0, self.span.start).chain(values))
    }

    /// The tilt that puts the peaks of the second and the last stretch at one height.
    pub(super) fn tilt(&self, size: usize) -> Tilt {
        *self.tilt.get_or_init(|| {
            let values = self.values();
            let stretch = values.len().div_ceil(STRETCHES);
            let peak = |start: usize| (start..start + stretch).max_by_key(|&i| values[i].exponent);
            match (peak(stretch.min(values.len() - stretch)), peak(values.len() - stretch)) {
                (Some(first), Some(last)) if first < last => {
                    let rise = values[last].exponent - values[first].exponent;
                    Tilt::of_slope(size, rise as f64 / (last - first) as f64)
                }
                _ => Tilt::default(),
            }
        })
    }

    pub(super) fn levelled(&self, size: usize, tilt: Tilt) -> &Levelled {
        self.views.get(tilt, || {
            let (values, ramp) = (self.values(), tilt.ramp(size));
            let stretch = values.len().div_ceil(STRETCHES).max(1);
            let peak = |(values, start): (&[Wide], usize)| {
                let heights =
                    values.iter().zip(start as i64..).map(|(x, i)| x.exponent + ramp.bits(-i));
                Some(heights.fold(i64::MIN, i64::max)).filter(|&peak| peak > -2 * LIMIT)
            };
            let stretches = values.chunks(stretch).zip(self.span().step_by(stretch));
            let peaks: SmallVec<[i64; STRETCHES]> = stretches.filter_map(peak).collect();
            let highest = |peaks: &[i64]| peaks.iter().copied().max();
            let top = highest(&peaks).unwrap_or_default();
            let body = peaks.get(1..).and_then(highest).unwrap_or(top);
            let floor = peaks.iter().copied().min().unwrap_or(top);
            Levelled {
                top,
                depth: top - floor,
                is_level: body - floor <= LEVEL && top - body <= HEAD,
                has_holes: peaks.len() < values.len().div_ceil(stretch),
                spectrum: OnceLock::new(),
            }
        })
    }

    /// The levelled values that are [`MODERATE`] in units of their top, and whether all are.
    pub(super) fn levelled_spectrum(&self, size: usize, tilt: Tilt) -> (&Spectrum<f64>, bool) {
        let (Levelled { top, spectrum, .. }, ramp) = (self.levelled(size, tilt), tilt.ramp(size));
        let (spectrum, is_whole) = spectrum.get_or_init(|| {
            let mut is_whole = true;
            let spectrum = self.spectrum(size, |x, i| {
                let (bits, fraction) = ramp.at(-i);
                let exponent = x.exponent + bits - top;
                is_whole &= exponent >= -MODERATE || x.is_zero();
                if exponent < -MODERATE {
                    0.0
                } else {
                    Wide { exponent, ..x }.to_moderate() * fraction
                }
            });
            (Box::new(spectrum.in_units(*top)), is_whole)
        });
        (spectrum, *is_whole)
    }
}

/// From the first to the last non-zero.
fn span(values: &[Wide]) -> Range<usize> {
    let end = values.iter().rposition(|x| !x.is_zero()).map_or(0, |last| last + 1);
    values[..end].iter().position(|x| !x.is_zero()).unwrap_or(0)..end
}
