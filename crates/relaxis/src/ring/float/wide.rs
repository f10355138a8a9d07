//! Doubles with an exponent of their own.
//!
//! A weight such as `k^k/k!`, or a Poisson term, fits a double where the steps towards it do not.

mod direct;
mod noisy;
mod operand;
#[cfg(test)]
mod product_tests;
mod ring;
mod strands;
mod tiles;

use super::scalar::{binary_exponent, times_power_of_two};
use crate::ring::exact::big::{BitTest, IBig, RBig};
pub(crate) use ring::WideReals;
use std::f64::consts::{LN_2, PI, TAU};
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Beyond this exponent a number is infinite, or zero. A few exponents add up without overflow.
const LIMIT: i64 = 1 << 60;

/// The exponent of zero, below that of any product of other numbers.
const BOTTOM: i64 = -3 * LIMIT;

/// What [`LN_2`] lacks of the logarithm of 2.
const LN_2_REST: f64 = 2.319_046_813_846_299_6e-17;

/// From here on, the terms of Stirling's series that are left out are below 10⁻¹⁷.
const STIRLING_FROM: f64 = 24.0;

/// `mantissa · 2^exponent`, where 1 ≤ |mantissa| < 2 unless it is zero or not finite.
///
/// Sums, products and quotients round as those of doubles do, so they give the same results
/// wherever doubles stay normal.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Wide {
    mantissa: f64,
    exponent: i64,
}

impl Wide {
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: BOTTOM };
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    /// `mantissa · 2^exponent`, for any double and any exponent.
    #[inline]
    pub fn new(mantissa: f64, exponent: i64) -> Self {
        let shift = (mantissa.to_bits() >> 52 & 0x7ff) as i64 - 1023;
        if shift.abs() >= 1023 || exponent.unsigned_abs() >= LIMIT as u64 - 1023 {
            return if mantissa == 0.0 { Self::ZERO } else { Self::extreme(mantissa, exponent) };
        }
        let mantissa = f64::from_bits(mantissa.to_bits().wrapping_sub((shift << 52) as u64));
        Self { mantissa, exponent: exponent + shift }
    }

    #[cold]
    fn extreme(mantissa: f64, exponent: i64) -> Self {
        if !mantissa.is_finite() {
            return Self { mantissa, exponent: 0 };
        }
        let shift = binary_exponent(mantissa.abs());
        match exponent.saturating_add(shift) {
            exponent if exponent > LIMIT => (mantissa * f64::INFINITY).into(),
            exponent if exponent < -LIMIT => Self::ZERO,
            exponent => Self { mantissa: times_power_of_two(mantissa, -shift), exponent },
        }
    }

    /// The mantissa and the exponent. Zero, the infinities and NaN have the exponent 0.
    #[inline]
    pub fn parts(self) -> (f64, i64) {
        (self.mantissa, if self.is_zero() { 0 } else { self.exponent })
    }

    /// The nearest double, which may be zero or infinite.
    #[inline]
    pub fn to_f64(self) -> f64 {
        self.to_f64_in_units(0)
    }

    /// The nearest double to the number over 2^`unit`.
    #[inline]
    pub fn to_f64_in_units(self, unit: i64) -> f64 {
        match self.exponent - unit {
            // An underflow is slow.
            ..-1100 => 0f64.copysign(self.mantissa),
            exponent => times_power_of_two(self.mantissa, exponent),
        }
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    #[inline]
    pub fn is_finite(self) -> bool {
        self.mantissa.is_finite()
    }

    #[inline]
    pub fn abs(self) -> Self {
        Self { mantissa: self.mantissa.abs(), ..self }
    }

    /// What the number adds to a sum in units of 2^`unit`, where no term is larger.
    #[inline]
    fn share(self, unit: i64) -> f64 {
        // A share that is this far down leaves no trace, and need not become subnormal.
        times_power_of_two(self.mantissa, (self.exponent - unit).max(-200))
    }

    /// Whether the number is zero, or has an exponent of at most this size.
    #[inline]
    fn is_moderate(self, bits: i64) -> bool {
        self.exponent.abs() <= bits || self.exponent == BOTTOM
    }

    /// The same as [`Wide::to_f64`], for a number that is no subnormal double and does not overflow.
    #[inline]
    fn to_moderate(self) -> f64 {
        // The exponent of zero is shifted out altogether.
        f64::from_bits(self.mantissa.to_bits().wrapping_add((self.exponent << 52) as u64))
    }

    /// The exact value, if it is finite and not too long to write out.
    pub fn to_rational(self) -> Option<RBig> {
        let (mantissa, exponent) = self.parts();
        let bits = usize::try_from(exponent.abs()).ok().filter(|&bits| bits <= 1 << 22)?;
        let (mantissa, power) = (RBig::try_from(mantissa).ok()?, RBig::from(IBig::ONE << bits));
        Some(if exponent < 0 { mantissa / power } else { mantissa * power })
    }

    /// The power, with 0⁰ = 1. It is right to the last place or two for a count below 2⁵⁰.
    pub fn pow(self, count: i64) -> Self {
        let (mantissa, exponent) = self.parts();
        if count.unsigned_abs() <= 1000 || self.is_zero() || !self.is_finite() {
            return Self::new(mantissa.powf(count as f64), exponent.saturating_mul(count));
        }
        // Squaring doubles an error, so the power is kept to twice the digits: (high + low)·2^twos.
        let size = count.unsigned_abs();
        let (mut high, mut low, mut twos) = (1.0, 0.0, 0i128);
        for bit in (0..=size.ilog2()).rev() {
            (high, low) = long_product((high, low), (high, low));
            if size >> bit & 1 == 1 {
                (high, low) = long_product((high, low), (mantissa, 0.0));
            }
            let shift = binary_exponent(high.abs());
            (high, low) = (times_power_of_two(high, -shift), times_power_of_two(low, -shift));
            twos = 2 * twos + i128::from(shift);
        }
        let twos = twos * i128::from(count.signum()) + i128::from(exponent) * i128::from(count);
        let twos = twos.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        Self::new(if count < 0 { 1.0 / high } else { high }, twos)
    }

    /// The power of a positive base, right to a few last places.
    pub fn powf(self, power: f64) -> Self {
        let plain = self.to_f64().powf(power);
        if (self.to_f64().is_normal() && plain.is_normal()) || self.is_zero() || !self.is_finite() {
            return plain.into();
        }
        if power.is_nan() || power.abs() >= LIMIT as f64 {
            return Self::exp(power * self.ln());
        }
        let (exponent, fraction) = (self.exponent as f64, power.fract());
        let twos = (exponent * fraction).round();
        let rest = self.mantissa.powf(fraction) * exponent.mul_add(fraction, -twos).exp2();
        self.pow(power as i64) * Self::new(rest, twos as i64)
    }

    /// The exponential, right to the last place or two for an argument below 2⁵⁰.
    pub fn exp(value: f64) -> Self {
        if value.abs() < 700.0 || value.abs() > LIMIT as f64 {
            return value.exp().into();
        }
        let twos = (value / LN_2).round();
        Self::new((twos.mul_add(-LN_2, value) - twos * LN_2_REST).exp(), twos as i64)
    }

    /// The natural logarithm: −∞ at zero, and NaN below it.
    pub fn ln(self) -> f64 {
        match self.parts() {
            (_, -1000..=1000) => self.to_f64().ln(),
            (mantissa, exponent) => (exponent as f64).mul_add(LN_2, mantissa.ln()),
        }
    }

    /// The gamma function, to about 10⁻¹⁵ of its value, except at the poles 0, −1, −2, …
    pub fn gamma(x: f64) -> Option<Self> {
        if x <= 0.0 {
            // Euler's reflection. The sine is taken of the exact distance to the nearest pole.
            let (pole, distance) = (x.round(), x - x.round());
            if distance == 0.0 || x.is_infinite() {
                return None;
            }
            let sine = sine_of_half_turns(if pole % 2.0 == 0.0 { distance } else { -distance });
            return Some(Self::from(-PI) / (sine * x.into() * Self::gamma(-x)?));
        }
        if x >= STIRLING_FROM || x.is_nan() {
            return Some(stirling(x));
        }
        if x.fract() == 0.0 {
            return Some((1..x as u32).map(f64::from).product::<f64>().into());
        }
        // Γ(x) = Γ(x + k)/(x·(x + 1)···), and ln y is about the slope of ln Γ where x + k rounds.
        let steps = (STIRLING_FROM - x).ceil();
        let y = x + steps;
        let rising: f64 = (1..steps as u32).map(|k| x + f64::from(k)).product();
        let correction = 1.0 + (x - (y - steps)) * y.ln();
        Some(stirling(y) * (correction / rising).into() / x.into())
    }
}

/// The product of two numbers that are each the sum of a double and a far smaller one.
fn long_product((a, a_low): (f64, f64), (b, b_low): (f64, f64)) -> (f64, f64) {
    let product = a * b;
    let rest = a.mul_add(b, -product) + (a * b_low + a_low * b);
    let high = product + rest;
    (high, rest - (high - product))
}

/// sin πx, with all its digits even for a subnormal x.
fn sine_of_half_turns(x: f64) -> Wide {
    if x.abs() < 1e-100 { Wide::from(PI) * x.into() } else { (PI * x).sin().into() }
}

/// Γ(x) for x ≥ [`STIRLING_FROM`].
fn stirling(x: f64) -> Wide {
    const SERIES: [f64; 5] = [1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0, 1.0 / 1188.0];
    let power = Wide::from(x).powf(x);
    if !power.is_finite() {
        return power;
    }
    let series = SERIES.iter().rev().fold(0.0, |sum, term| sum / (x * x) + term) / x;
    power * Wide::exp(-x) * ((TAU / x).sqrt() * series.exp()).into()
}

/// As a double, or else as a multiple of a power of two.
impl fmt::Debug for Wide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parts() {
            (_, -1022..=1023) => self.to_f64().fmt(f),
            (mantissa, exponent) => write!(f, "{mantissa:?}*2^{exponent}"),
        }
    }
}

impl From<f64> for Wide {
    #[inline]
    fn from(value: f64) -> Self {
        Self::new(value, 0)
    }
}

impl From<&RBig> for Wide {
    fn from(value: &RBig) -> Self {
        // The leading bits of both parts give a quotient of twice the digits that are kept.
        let top = |value: &IBig, bits: isize| {
            let surplus = value.bit_len() as isize - bits;
            let shift = surplus.unsigned_abs();
            (if surplus > 0 { value >> shift } else { value << shift }, surplus as i64)
        };
        let (above, below) = (top(value.numerator(), 256), top(value.denominator().as_ibig(), 128));
        Self::new((above.0 / below.0).to_f64().value(), above.1 - below.1)
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        Self::new(self.share(exponent) + other.share(exponent), exponent)
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for Wide {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

impl Neg for Wide {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { mantissa: 0.0 - self.mantissa, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_near(value: Wide, expected: Wide, tolerance: f64) {
        let error = ((value / expected).to_f64() - 1.0).abs();
        assert!(error <= tolerance, "{value:?} is not {expected:?}: {error:e}");
    }

    fn factorial(n: u32) -> RBig {
        (1..=n).map(IBig::from).product::<IBig>().into()
    }

    #[test]
    fn arithmetic_is_that_of_doubles_at_any_scale() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let [a, b] = [(); 2].map(|()| (random.f64() - 0.5) * 2f64.powi(random.i32(-300..300)));
            let scale = random.i64(-1 << 40..1 << 40);
            let (x, y) = (Wide::new(a, scale), Wide::new(b, scale));
            assert_eq!(x + y, Wide::new(a + b, scale));
            assert_eq!(x - y, Wide::new(a - b, scale));
            assert_eq!(x * y, Wide::new(a * b, 2 * scale));
            assert_eq!((x / y).to_f64(), a / b);
            assert_eq!((x - x, x + Wide::ZERO, x * Wide::ZERO), (Wide::ZERO, x, Wide::ZERO));
        }
    }

    #[test]
    fn the_ends_of_both_ranges() {
        for value in [0.0, 5e-324, -1e-310, f64::MIN_POSITIVE, f64::MAX, f64::NEG_INFINITY] {
            assert_eq!(Wide::from(value).to_f64(), value);
        }
        assert_eq!(Wide::from(-12.0).parts(), (-1.5, 3));
        assert_eq!(Wide::ZERO.parts(), (0.0, 0));
        assert_eq!([-2000, 2000].map(|e| Wide::new(1.0, e).to_f64()), [0.0, f64::INFINITY]);
        let huge = Wide::new(1.0, LIMIT);
        assert_eq!((huge * huge + huge).to_f64(), f64::INFINITY);
        assert_eq!([Wide::ONE / huge / huge, huge.pow(-9), Wide::exp(-1e300)], [Wide::ZERO; 3]);
        assert_eq!(Wide::from(0.5).pow(i64::MIN).to_f64(), f64::INFINITY);
        assert_eq!(Wide::from(-1.0).pow(i64::MAX).to_f64(), -1.0);
        assert_eq!([0, 5000].map(|count| Wide::ZERO.pow(count)), [Wide::ONE, Wide::ZERO]);
        assert!((Wide::ZERO / Wide::ZERO).to_f64().is_nan() && Wide::ZERO.ln().is_infinite());
    }

    #[test]
    fn powers_agree_with_exact_ones() {
        for (base, count) in [(0.9, 7), (-1.1, 1001), (3.0, 5000), (1e-300, 12), (1.999, 1000)] {
            let exact = Wide::from(&RBig::try_from(base).unwrap().pow(count as _));
            assert_near(Wide::from(base).pow(count), exact, 6e-16);
            assert_near(Wide::from(base).pow(-count), Wide::ONE / exact, 6e-16);
            assert_near((exact * exact).powf(-1.5), Wide::ONE / (exact * exact).powf(1.5), 2e-15);
            assert_near((exact * exact).powf(0.25).pow(4), exact * exact, 2e-15);
        }
    }

    #[test]
    fn exponentials_agree_with_their_series() {
        let (mut sum, mut term) = (IBig::ZERO, IBig::ONE << 100);
        for k in 1..9000 {
            sum += &term;
            term = term * 3000 / k;
        }
        let exact = Wide::from(&RBig::from(sum)) * Wide::new(1.0, -100);
        assert_near(Wide::exp(3000.0), exact, 5e-16);
        assert_near(Wide::exp(-3000.0), Wide::ONE / exact, 5e-16);
        assert_near(Wide::exp(-1e12) * Wide::exp(1e12 + 1.0), Wide::exp(1.0), 1e-15);
        assert!((exact.ln() - 3000.0).abs() < 1e-12);
    }

    #[test]
    fn gamma_agrees_with_factorials() {
        let gamma = |x| Wide::gamma(x).unwrap();
        for n in (0..60).chain([170, 171, 999, 3000]) {
            let (x, whole) = (f64::from(n), factorial(n));
            assert_near(gamma(x + 1.0), (&whole).into(), if n < 23 { 0.0 } else { 2e-15 });
            let ratio = Wide::from(&(factorial(2 * n) / whole)) / Wide::from(4.0).pow(n.into());
            let (root, sign) = (Wide::from(PI.sqrt()), Wide::from(-1.0).pow(n.into()));
            assert_near(gamma(x + 0.5), root * ratio, 3e-15);
            assert_near(gamma(0.5 - x), sign * root / ratio, 3e-15);
            assert_eq!(Wide::gamma(-x), None);
        }
        assert_near(gamma(1.0 / 3.0) * gamma(2.0 / 3.0), (TAU / 3f64.sqrt()).into(), 3e-15);
        assert_near(gamma(-5e-324), Wide::new(-1.0, 1074), 3e-15);
        assert_eq!(gamma(1e300).to_f64(), f64::INFINITY);
    }
}
