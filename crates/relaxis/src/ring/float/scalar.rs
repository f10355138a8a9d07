//! What real and complex doubles have in common.

use super::perturbed::Compensated;
use num_complex::Complex64;
use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Sub};

/// `f64` or [`Complex64`].
pub(crate) trait Scalar:
    Copy
    + Default
    + PartialEq
    + Debug
    + Send
    + Sync
    + 'static
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
    + Div<Output = Self>
{
    /// Whether there is no imaginary part.
    const REAL: bool;

    fn to_complex(self) -> Complex64;

    /// A real number drops the imaginary part.
    fn from_complex(z: Complex64) -> Self;

    /// The larger part without its sign: the modulus within a factor √2, and never above it.
    fn magnitude(self) -> f64;

    fn norm_squared(self) -> f64;

    fn is_finite(self) -> bool;

    /// `self / divisor`, with no overflow on the way.
    fn quotient(self, divisor: Self) -> Self;

    /// Adds `self·other` to the sums of the real and the imaginary parts.
    fn add_product_to(self, other: Self, sums: &mut [Compensated; 2]);

    fn root(self, degree: u64) -> Option<Self>;

    fn exp(self) -> Self;

    fn log(self) -> Option<Self>;

    #[inline(always)]
    fn is_zero(self) -> bool {
        self == Self::default()
    }
}

impl Scalar for f64 {
    const REAL: bool = true;

    #[inline(always)]
    fn to_complex(self) -> Complex64 {
        self.into()
    }

    #[inline(always)]
    fn from_complex(z: Complex64) -> Self {
        z.re
    }

    #[inline(always)]
    fn magnitude(self) -> f64 {
        self.abs()
    }

    #[inline(always)]
    fn norm_squared(self) -> f64 {
        self * self
    }

    #[inline(always)]
    fn is_finite(self) -> bool {
        self.is_finite()
    }

    #[inline]
    fn quotient(self, divisor: Self) -> Self {
        self / divisor
    }

    #[inline(always)]
    fn add_product_to(self, other: Self, [real, _]: &mut [Compensated; 2]) {
        real.add_product(self, other);
    }

    fn root(self, degree: u64) -> Option<Self> {
        match degree {
            0 => None,
            _ if self < 0.0 && degree.is_multiple_of(2) => None,
            2 => Some(self.sqrt()),
            3 => Some(self.cbrt()),
            _ => Some(self.abs().powf(1.0 / degree as f64).copysign(self)),
        }
    }

    fn exp(self) -> Self {
        self.exp()
    }

    fn log(self) -> Option<Self> {
        (self > 0.0 || self.is_nan()).then(|| self.ln())
    }
}

impl Scalar for Complex64 {
    const REAL: bool = false;

    #[inline(always)]
    fn to_complex(self) -> Complex64 {
        self
    }

    #[inline(always)]
    fn from_complex(z: Complex64) -> Self {
        z
    }

    #[inline(always)]
    fn magnitude(self) -> f64 {
        larger(self.re.abs(), self.im.abs())
    }

    #[inline(always)]
    fn norm_squared(self) -> f64 {
        self.norm_sqr()
    }

    #[inline(always)]
    fn is_finite(self) -> bool {
        self.is_finite()
    }

    #[inline]
    fn quotient(self, divisor: Self) -> Self {
        // The plain formula squares the divisor.
        let scale = divisor.magnitude();
        (self / scale) / (divisor / scale)
    }

    #[inline(always)]
    fn add_product_to(self, other: Self, [real, imaginary]: &mut [Compensated; 2]) {
        real.add_product(self.re, other.re);
        real.add_product(-self.im, other.im);
        imaginary.add_product(self.re, other.im);
        imaginary.add_product(self.im, other.re);
    }

    fn root(self, degree: u64) -> Option<Self> {
        match degree {
            0 => None,
            1 => Some(self),
            2 => Some(unsigned_zero(self).sqrt()),
            _ => Some(unsigned_zero(self).powf(1.0 / degree as f64)),
        }
    }

    fn exp(self) -> Self {
        self.exp()
    }

    fn log(self) -> Option<Self> {
        (!self.is_zero()).then(|| unsigned_zero(self).ln())
    }
}

/// Puts a negative real number above the branch cut, however it was computed.
fn unsigned_zero(z: Complex64) -> Complex64 {
    Complex64::new(z.re, z.im + 0.0)
}

/// The maximum as one instruction: unlike `f64::max`, it gives `b` if either is NaN.
#[inline(always)]
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// ⌊log₂ x⌋, for a finite x > 0.
#[inline]
pub(super) fn binary_exponent(x: f64) -> i64 {
    match x.to_bits() >> 52 {
        0 => i64::from(x.to_bits().ilog2()) - 1074,
        biased => biased as i64 - 1023,
    }
}

/// x·2^`exponent`, which rounds only if it overflows or underflows.
#[inline]
pub(super) fn times_power_of_two<T: Scalar>(x: T, exponent: i64) -> T {
    let power = |exponent: i64| f64::from_bits(((exponent + 1023) as u64) << 52);
    if exponent.abs() < 1023 {
        return x * power(exponent);
    }
    let exponent = exponent.clamp(-3000, 3000);
    x * power(exponent / 3) * power(exponent / 3) * power(exponent - exponent / 3 * 2)
}
