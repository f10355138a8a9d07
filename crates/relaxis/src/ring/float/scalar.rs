//! What real and complex doubles have in common.

use num_complex::Complex64;
use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Sub};

/// `f64` or [`Complex64`]. This trait is unreachable from outside.
pub trait Scalar:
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
    fn root(self, degree: u64) -> Option<Self>;
    fn exp(self) -> Self;
    fn log(self) -> Option<Self>;
}

impl Scalar for f64 {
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
        (self > 0.0).then(|| self.ln())
    }
}

impl Scalar for Complex64 {
    fn root(self, degree: u64) -> Option<Self> {
        match degree {
            0 => None,
            1 => Some(self),
            2 => Some(self.sqrt()),
            _ => Some(self.powf(1.0 / degree as f64)),
        }
    }

    fn exp(self) -> Self {
        self.exp()
    }

    fn log(self) -> Option<Self> {
        (self != Self::ZERO).then(|| self.ln())
    }
}
