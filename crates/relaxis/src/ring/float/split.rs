//! Doubles as parts for vector lanes.

use super::scalar::Scalar;
use super::{Complex64, Floats};
use crate::ring::split::{Field, Split};

/// A real number is its own part. A complex one has the three of Karatsuba's method: the real
/// part, the imaginary part, and their sum.
pub(super) struct FloatParts {
    pub fast: bool,
    pub single: bool,
}

impl<T> Floats<T> {
    /// A word for the way in which the ring rounds.
    pub(crate) fn mode(&self) -> &'static str {
        match (self.perturbed, self.fast) {
            (false, false) => "accurate",
            (false, true) => "fast",
            (true, false) => "perturbed accurate",
            (true, true) => "perturbed fast",
        }
    }
}

impl<T: Scalar> Split<T> for FloatParts {
    fn fields(&self) -> &[Field] {
        let fields = if self.single { &[Field::Single; 3] } else { &[Field::Double; 3] };
        &fields[..if T::REAL { 1 } else { 3 }]
    }

    fn part(&self, index: usize, values: &[T], out: &mut [f64]) {
        for (out, value) in out.iter_mut().zip(values) {
            let Complex64 { re, im } = value.to_complex();
            *out = match index {
                _ if T::REAL => re,
                0 => re,
                1 => im,
                // It must follow from the other two as they are kept.
                _ if self.single => f64::from(re as f32 + im as f32),
                _ => re + im,
            };
        }
    }

    fn join(&self, parts: &[f64], out: &mut [T]) {
        if T::REAL {
            return self.restore(parts, out);
        }
        let n = out.len();
        for (t, out) in out.iter_mut().enumerate() {
            let [re, im, both] = [parts[t], parts[n + t], parts[2 * n + t]];
            *out = T::from_complex(Complex64::new(re - im, both - re - im));
        }
    }

    fn restore(&self, parts: &[f64], out: &mut [T]) {
        let imaginary = &parts[if T::REAL { 0 } else { out.len() }..];
        for ((out, &re), &im) in out.iter_mut().zip(parts).zip(imaginary) {
            *out = T::from_complex(Complex64::new(re, im));
        }
    }

    fn margin(&self) -> f64 {
        // A complex sum has the errors of three real ones, and its magnitudes are overestimated.
        match (self.fast, T::REAL) {
            (true, _) => 0.0,
            (false, true) => 1.0 / 8192.0,
            (false, false) => 1.0 / 2048.0,
        }
    }
}
