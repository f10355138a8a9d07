//! Doubles with an exponent of their own.
//!
//! A weight such as `k^k/k!` or `0.9^k·binomial(2k, k)` fits a double where its factors do not, and
//! for large k its exact value would take too long.

use std::f64::consts::LN_2;

use crate::ring::exact::big::{BitTest, IBig, RBig};

/// `mantissa · 2^exponent`, with the size of a finite, non-zero mantissa near 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wide {
    mantissa: f64,
    exponent: i64,
}

/// `value · 2^exponent`, in two steps so that neither power overflows.
fn scaled(value: f64, exponent: i64) -> f64 {
    let exponent = exponent.clamp(-2040, 2040) as i32;
    value * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2)
}

impl Wide {
    pub fn new(mantissa: f64, exponent: i64) -> Self {
        if mantissa == 0.0 || !mantissa.is_finite() {
            return Self { mantissa, exponent: i64::MIN / 4 };
        }
        let shift = mantissa.abs().log2() as i64;
        Self { mantissa: scaled(mantissa, -shift), exponent: exponent.saturating_add(shift) }
    }

    pub fn of(value: &RBig) -> Self {
        let top = |value: &IBig| {
            let dropped = value.bit_len().saturating_sub(128);
            Self::new((value >> dropped).to_f64().value(), dropped as i64)
        };
        top(value.numerator()).div(top(value.denominator().as_ibig()))
    }

    pub fn exp(value: f64) -> Self {
        let twos = (value / LN_2).round();
        Self::new((value - twos * LN_2).exp(), twos as i64)
    }

    pub fn to_f64(self) -> f64 {
        scaled(self.mantissa, self.exponent)
    }

    pub fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        let part = |x: Self| scaled(x.mantissa, x.exponent.saturating_sub(exponent));
        Self::new(part(self) + part(other), exponent)
    }

    pub fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent.saturating_add(other.exponent))
    }

    pub fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent.saturating_sub(other.exponent))
    }

    /// The power, with a relative error of about `|count|` roundings.
    pub fn pow(self, count: i64) -> Self {
        let (one, size) = (Self::new(1.0, 0), count.unsigned_abs());
        let power = (0..u64::BITS - size.leading_zeros()).rev().fold(one, |power, bit| {
            if size >> bit & 1 == 1 { power.mul(power).mul(self) } else { power.mul(power) }
        });
        if count < 0 { one.div(power) } else { power }
    }
}
