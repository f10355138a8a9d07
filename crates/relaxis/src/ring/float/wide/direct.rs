//! Sums of products of wide doubles, term by term. Zero times anything is zero.
//!
//! One pass finds the largest exponent among the terms, and another adds them up as doubles in
//! that unit. Those that underflow there are far below the rounding errors.

use super::{BOTTOM, Wide};
use relaxis_ntt::support::vectorised;

/// Neighbouring outputs that the compiler keeps in vector registers.
pub(super) const LANES: usize = 8;

/// The terms of an output are taken this many at a time.
const CHUNK: usize = 128;

/// A sum in units of 2^`exponent`, which is about the size of its largest term.
#[derive(Clone, Copy)]
pub(super) struct RunningSum {
    pub terms: f64,
    pub magnitudes: f64,
    pub exponent: i64,
}

impl RunningSum {
    const EMPTY: Self = Self { terms: 0.0, magnitudes: 0.0, exponent: 2 * BOTTOM };

    /// The sum in the unit of its magnitudes, which are zero or a normal double.
    #[inline(always)]
    fn new(terms: f64, magnitudes: f64, unit: i64) -> Self {
        let bits = (magnitudes.to_bits() >> 52 & 0x7ff) as i64 - 1023;
        let (scale, exponent) =
            if magnitudes > 0.0 { (weight(-bits), unit + bits) } else { (1.0, 2 * BOTTOM) };
        Self { terms: terms * scale, magnitudes: magnitudes * scale, exponent }
    }

    #[inline(always)]
    pub fn value(self) -> Wide {
        Wide::new(self.terms, self.exponent)
    }

    /// The sum of the magnitudes of the terms.
    #[inline(always)]
    pub fn size(self) -> Wide {
        Wide::new(self.magnitudes, self.exponent)
    }

    #[inline(always)]
    fn join(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        let [own, others] = [self, other].map(|sum| weight(sum.exponent - exponent));
        let magnitudes = self.magnitudes * own + other.magnitudes * others;
        Self { terms: self.terms * own + other.terms * others, magnitudes, exponent }
    }
}

/// 2^`exponent` for an exponent up to 1023, and zero in place of the subnormal numbers.
#[inline(always)]
fn weight(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023).max(0) as u64) << 52)
}

/// `start + Σ a[i]·b[n − 1 − i]`.
#[inline(always)]
pub(super) fn dot(start: Wide, a: &[Wide], b: &[Wide]) -> RunningSum {
    let pairs = || a.iter().zip(b.iter().rev());
    let exponent = pairs().fold(start.exponent, |top, (x, y)| top.max(x.exponent + y.exponent));
    let first = start.mantissa * weight(start.exponent - exponent);
    let mut sum = RunningSum { terms: first, magnitudes: first.abs(), exponent };
    for (x, y) in pairs() {
        let term = x.mantissa * y.mantissa * weight(x.exponent + y.exponent - exponent);
        sum.terms += term;
        sum.magnitudes += term.abs();
    }
    if sum.terms.is_finite() { sum } else { wild_dot(start, a, b) }
}

/// The same, where a value is not finite.
#[cold]
fn wild_dot(start: Wide, a: &[Wide], b: &[Wide]) -> RunningSum {
    let pairs = a.iter().zip(b.iter().rev()).filter(|(x, y)| !x.is_zero() && !y.is_zero());
    let terms = pairs.map(|(&x, &y)| x * y).chain([start]);
    let (sum, size) =
        terms.fold((Wide::ZERO, Wide::ZERO), |(sum, size), x| (sum + x, size + x.abs()));
    let terms = if size.is_finite() {
        sum.mantissa * weight(sum.exponent - size.exponent)
    } else {
        sum.mantissa
    };
    RunningSum { terms, magnitudes: size.mantissa, exponent: size.exponent }
}

/// The coefficients of the product `a`·`w` from index `first` on.
pub(super) fn outputs(a: &[Wide], w: &[Wide], first: usize) -> [RunningSum; LANES] {
    let met = |first: usize, count| (first + 1).saturating_sub(w.len())..a.len().min(first + count);
    let mut sums = [RunningSum::EMPTY; LANES];
    let terms = met(first, LANES);
    for start in terms.clone().step_by(CHUNK) {
        let chunk = &a[start..terms.end.min(start + CHUNK)];
        let lowest = first as isize - (start + chunk.len() - 1) as isize;
        let more = vectorised(
            #[inline(always)]
            || lanes(chunk, w, lowest),
        );
        sums = if start == terms.start {
            more
        } else {
            std::array::from_fn(|t| sums[t].join(more[t]))
        };
    }
    for (index, sum) in (first..).zip(&mut sums).filter(|(_, sum)| !sum.terms.is_finite()) {
        let terms = met(index, 1);
        *sum = match a.get(terms.clone()) {
            Some(a) => wild_dot(Wide::ZERO, a, &w[index + 1 - terms.end..index + 1 - terms.start]),
            None => RunningSum::EMPTY,
        };
    }
    sums
}

/// The largest exponent, and how far below it that of a number other than zero can be.
#[inline(always)]
fn exponents(values: &[Wide]) -> (i64, i64) {
    let top = values.iter().fold(BOTTOM, |top, x| top.max(x.exponent));
    let depths = values.iter().map(|x| if x.exponent == BOTTOM { 0 } else { top - x.exponent });
    (top, depths.fold(0, i64::max))
}

/// `Σ a[n − 1 − j]·w[lowest + j + t]` in lane `t`, where `w` is zero outside the slice.
#[inline(always)]
fn lanes(a: &[Wide], w: &[Wide], lowest: isize) -> [RunningSum; LANES] {
    let places = lowest.min(0).unsigned_abs()..a.len() + LANES - 1;
    let w = &w[lowest.max(0) as usize..];
    let w = &w[..w.len().min(places.len())];
    let mut mantissas = [0.0; CHUNK + LANES];
    let ((a_top, a_spread), (w_top, w_spread)) = (exponents(a), exponents(w));
    if a_spread + w_spread < 1000 {
        // One unit serves all outputs, which makes this a product of doubles.
        for (double, x) in mantissas[places].iter_mut().zip(w) {
            *double = x.mantissa * weight(x.exponent - w_top);
        }
        let (mut terms, mut magnitudes) = ([0.0; LANES], [0.0; LANES]);
        for (x, doubles) in a.iter().rev().zip(mantissas.windows(LANES)) {
            let x = x.mantissa * weight(x.exponent - a_top);
            for t in 0..LANES {
                terms[t] += x * doubles[t];
                magnitudes[t] += (x * doubles[t]).abs();
            }
        }
        return std::array::from_fn(|t| RunningSum::new(terms[t], magnitudes[t], a_top + w_top));
    }
    let mut exponents = [BOTTOM; CHUNK + LANES];
    let copies = mantissas[places.clone()].iter_mut().zip(&mut exponents[places]);
    for ((mantissa, exponent), x) in copies.zip(w) {
        (*mantissa, *exponent) = (x.mantissa, x.exponent);
    }
    let mut tops = [2 * BOTTOM; LANES];
    for (x, exponents) in a.iter().rev().zip(exponents.windows(LANES)) {
        for t in 0..LANES {
            tops[t] = tops[t].max(x.exponent + exponents[t]);
        }
    }
    let (mut terms, mut magnitudes) = ([0.0; LANES], [0.0; LANES]);
    let windows = mantissas.windows(LANES).zip(exponents.windows(LANES));
    for (x, (mantissas, exponents)) in a.iter().rev().zip(windows) {
        for t in 0..LANES {
            let term = x.mantissa * mantissas[t] * weight(x.exponent + exponents[t] - tops[t]);
            terms[t] += term;
            magnitudes[t] += term.abs();
        }
    }
    std::array::from_fn(|t| RunningSum {
        terms: terms[t],
        magnitudes: magnitudes[t],
        exponent: tops[t],
    })
}
