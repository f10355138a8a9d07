//! Arithmetic that adds [`Noise`] wherever the plain run may have rounded.
//!
//! A blurred number has its last bit set, so every later step sees that it fills all its digits,
//! and is blurred in turn. Any other number is exact, and the same in both runs. The noise depends
//! on what a rounding error depends on, and follows the sign of the result. So what cancels by
//! symmetry still does, and an error that repeats in one run repeats in the other.

use super::direct::{self, RunningSum};
use super::{LIMIT, Wide};
use crate::ring::float::noise::Noise;

const DIGITS: u32 = f64::MANTISSA_DIGITS;

/// The double nearest to a decimal fraction hardly ever has as few binary digits as this.
const SHORT: u32 = 24;

/// The bits of the mantissa after its leading one.
#[inline(always)]
fn fraction(x: Wide) -> u64 {
    x.mantissa.to_bits() & ((1 << (DIGITS - 1)) - 1)
}

/// How many binary digits follow the leading one.
#[inline(always)]
fn places(x: Wide) -> u32 {
    (DIGITS - 1).saturating_sub(fraction(x).trailing_zeros())
}

/// The exponent of the last digit of a number other than zero.
#[inline(always)]
fn last_place(x: Wide) -> i64 {
    x.exponent - i64::from(places(x))
}

#[inline(always)]
pub(super) fn is_blurred(x: Wide) -> bool {
    fraction(x) & 1 == 1
}

/// A key for a list of numbers.
#[inline(always)]
pub(super) fn fingerprint(values: &[Wide]) -> u64 {
    let key = |x: &Wide| x.mantissa.to_bits() ^ (x.exponent as u64).rotate_right(20);
    let keys = values.iter().map(key).zip((1u64..).step_by(2));
    keys.fold(0, |sum, (key, place)| sum.wrapping_add((key ^ key >> 29).wrapping_mul(place)))
}

#[inline(always)]
fn marked(x: Wide) -> Wide {
    Wide { mantissa: f64::from_bits(x.mantissa.to_bits() | 1), ..x }
}

/// A result that was rounded. If it is zero, it has fallen out of even the wide range.
#[inline(always)]
pub(super) fn blur(noise: Noise, x: Wide, key: u64) -> Wide {
    let mantissa = f64::from_bits(x.mantissa.to_bits().wrapping_add_signed(noise.places(key)) | 1);
    if (1.0..2.0).contains(&mantissa.abs()) {
        Wide { mantissa, ..x }
    } else {
        blur_edge(x, mantissa)
    }
}

/// Finishes [`blur`] where the mantissa has left its range, or never was in it.
#[cold]
fn blur_edge(x: Wide, mantissa: f64) -> Wide {
    match Wide::new(mantissa, x.exponent) {
        _ if !x.is_finite() => x,
        blurred if x.is_zero() || blurred.is_zero() => marked(Wide::new(1.0, -LIMIT)),
        blurred if blurred.is_finite() => blurred,
        _ => x,
    }
}

/// A number from outside, which counts as rounded unless it is an integer below 2⁵³ or is short.
#[inline]
pub(super) fn input(noise: Noise, x: Wide) -> Wide {
    let is_whole = last_place(x) >= 0 && x.exponent < DIGITS.into();
    if is_whole || places(x) < SHORT { x } else { blur(noise, x, fraction(x)) }
}

#[inline]
pub(super) fn sum(noise: Noise, a: Wide, b: Wide) -> Wide {
    let sum = a + b;
    let (large, small) =
        if (a.exponent, fraction(a)) > (b.exponent, fraction(b)) { (a, b) } else { (b, a) };
    if small.is_zero() || sum.is_zero() {
        return sum;
    }
    let length = || sum.exponent - last_place(a).min(last_place(b));
    if !is_blurred(a) && !is_blurred(b) && length() < DIGITS.into() {
        return sum;
    }
    // Unless the larger operand loses a digit, the error is that of the smaller one alone.
    let gap = sum.exponent - small.exponent;
    let lost = if sum.exponent != large.exponent || gap < 4 { fraction(large) } else { 0 };
    let subtracts = (a.mantissa < 0.0) != (b.mantissa < 0.0);
    let key = (fraction(small) << 1 | u64::from(subtracts)) ^ (gap as u64).rotate_right(11);
    blur(noise, sum, key.wrapping_add(lost.rotate_left(26)))
}

#[inline]
pub(super) fn product(noise: Noise, a: Wide, b: Wide) -> Wide {
    let (product, x, y) = (a * b, fraction(a), fraction(b));
    let is_exact = x == 0 || y == 0 || places(a) + places(b) < DIGITS - 1;
    if is_exact && !product.is_zero() {
        product
    } else {
        blur(noise, product, x.max(y).wrapping_add(x.min(y).rotate_left(26)))
    }
}

#[inline]
pub(super) fn quotient(noise: Noise, a: Wide, b: Wide) -> Wide {
    let (quotient, x, y) = (a / b, fraction(a), fraction(b));
    let is_exact = y == 0
        || x == y
        || (places(quotient) + places(b) < DIGITS - 1 && !is_blurred(a) && quotient * b == a);
    if a.is_zero() || (is_exact && !quotient.is_zero()) {
        quotient
    } else {
        blur(noise, quotient, (!x).wrapping_add(y.rotate_left(26)))
    }
}

pub(super) fn dot(noise: Noise, start: Wide, a: &[Wide], b: &[Wide]) -> Wide {
    let mut products = Products::new(noise, a, b);
    if !start.is_zero() {
        products.last_place = products.last_place.min(exact_place(&[start]));
    }
    products.apply(direct::dot(start, a, b), 0)
}

/// The place of the last digit among numbers, or one below all others if any is blurred.
#[inline]
fn exact_place(values: &[Wide]) -> i64 {
    if values.iter().any(|&x| is_blurred(x)) {
        return -4 * LIMIT;
    }
    values.iter().filter(|x| !x.is_zero()).map(|&x| last_place(x)).min().unwrap_or(LIMIT)
}

/// The noise for sums of products of two lists.
pub(super) struct Products {
    noise: Noise,
    /// Every product is a multiple of 2 to this power.
    last_place: i64,
}

impl Products {
    #[inline]
    pub fn new(noise: Noise, a: &[Wide], b: &[Wide]) -> Self {
        let noise = noise.with(fingerprint(a)).with(fingerprint(b));
        Self { noise, last_place: exact_place(a) + exact_place(b) }
    }

    /// The value of output `t`. It is exact if all partial sums fit a mantissa.
    #[inline]
    pub fn apply(&self, sum: RunningSum, t: usize) -> Wide {
        let size = sum.size();
        if size.exponent >= -LIMIT && size.exponent < self.last_place + i64::from(DIGITS) {
            return sum.value();
        }
        blur_sum(self.noise, sum, t)
    }
}

/// The value of an inexact sum, with an error in proportion to the magnitudes of its terms.
#[inline]
pub(super) fn blur_sum(noise: Noise, sum: RunningSum, t: usize) -> Wide {
    if sum.magnitudes == 0.0 || !sum.terms.is_finite() {
        return sum.value();
    }
    let error = noise.with(t as u64).error(sum.magnitudes.to_bits()) * sum.terms.signum();
    match Wide::new(sum.terms + error * sum.magnitudes, sum.exponent) {
        blurred if blurred.is_zero() || !blurred.is_finite() => blur(noise, blurred, 0),
        blurred => marked(blurred),
    }
}
