//! Finds the first term of a floating-point result that cannot be trusted.

use std::fmt;

/// Two runs with different rounding errors should agree to this part of a value.
const TOLERANCE: f64 = 1e-6;

/// Where a sequence changes sign, a value may be small by chance. This much agreement is enough if
/// the difference is within the tolerance of the value before.
const CROSSING: f64 = 1e-3;

/// An exact zero stands if its shadow is below this part of the last value that was not zero.
const RESIDUE: f64 = 1e-12;

/// Among fewer terms than this, one that needs [`CROSSING`] is more likely no chance.
#[cfg(feature = "equation")]
const LONG_RUN: usize = 1000;

/// Finds where the terms from a ring of floats stop being sure to six digits, by comparing them
/// with their *shadows*: the same terms from its [`perturbed`](super::Floats::perturbed) form.
///
/// It passes values that fade to zero, an exact zero whose shadow is only rounding, and a single
/// value that is small at a change of sign.
///
/// ```
/// use relaxis::product::Relaxed;
/// use relaxis::ring::{AccuracyCheck, Reals};
///
/// // The last output is 0.1·3 − 0.3, of which no digit survives.
/// let run = |ring| Relaxed::new(&ring).extend([(0.1, 1.0), (-0.3, 3.0)]);
/// let (values, shadows) = (run(Reals::new()), run(Reals::new().perturbed()));
/// let doubt = AccuracyCheck::new().compare(&values, &shadows);
/// assert_eq!(doubt.map(|doubt| doubt.index()), Some(1));
/// ```
#[derive(Clone, Debug, Default)]
pub struct AccuracyCheck {
    /// The index of the next value.
    index: usize,
    /// The magnitude of the last value that was not zero.
    previous: f64,
    /// Whether the last value passed only as a crossing. Two in a row are no chance.
    crossing: bool,
    /// The index from which values may pass as crossings.
    crossings_from: usize,
    doubt: Option<Doubt>,
}

/// The place from which terms may be inaccurate. It prints as a warning with the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Doubt {
    index: usize,
    cause: &'static str,
}

impl Doubt {
    /// The first term in doubt, counted from the first that was compared.
    pub fn index(&self) -> usize {
        self.index
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the values from index {} on may be inaccurate: {}", self.index, self.cause)
    }
}

impl AccuracyCheck {
    /// A check that has seen no term.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the next terms of both runs, and returns the first doubt so far. `shadows` is the
    /// shorter slice where that run has failed.
    pub fn compare(&mut self, values: &[f64], shadows: &[f64]) -> Option<Doubt> {
        if self.doubt.is_none() {
            self.doubt = values.iter().enumerate().find_map(|(i, &value)| {
                let error = shadows.get(i).map(|shadow| (value - shadow).abs());
                // A value that fades into the subnormal numbers is as good as a double can be.
                let residue = if value == 0.0 { RESIDUE * self.previous } else { 0.0 };
                let floor = residue.max(TOLERANCE * f64::MIN_POSITIVE);
                let error = error.map(|error| if error <= floor { 0.0 } else { error });
                self.observe(value, error)
            });
        }
        self.doubt.clone()
    }

    /// The check for [`AccuracyCheck::observe`] alone, which allows for crossings only in long runs.
    #[cfg(feature = "equation")]
    pub(crate) fn strict() -> Self {
        Self { crossings_from: LONG_RUN, ..Self::default() }
    }

    /// What the error of the next value is measured against at the most.
    #[cfg(feature = "equation")]
    #[inline]
    pub(crate) fn scale(&self, value: f64) -> f64 {
        let before = if self.index < self.crossings_from { 0.0 } else { self.previous };
        value.abs().max(before)
    }

    /// Takes the next value and the estimate of its error, of which a failed run gives none.
    #[inline]
    pub(crate) fn observe(&mut self, value: f64, error: Option<f64>) -> Option<Doubt> {
        let (here, unsure) = (self.index, self.index - usize::from(self.crossing));
        self.index += 1;
        let (index, cause) = match error {
            _ if !value.is_finite() => (here, "a number has overflowed, or was not finite"),
            Some(error) if self.accepts(value.abs(), error) => return None,
            Some(_) => (unsure, "cancellation or underflow has left fewer than 6 sure digits"),
            None => (here, "whether there is a solution depends on rounding errors"),
        };
        Some(Doubt { index, cause })
    }

    fn accepts(&mut self, size: f64, difference: f64) -> bool {
        let agrees = difference <= TOLERANCE * size;
        let crossed = std::mem::replace(&mut self.crossing, !agrees && size > 0.0);
        if size == 0.0 {
            return agrees;
        }
        let previous = std::mem::replace(&mut self.previous, size);
        let may_cross = !crossed && self.index > self.crossings_from;
        agrees || (may_cross && difference <= (CROSSING * size).min(TOLERANCE * previous))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The warning after the pairs have come one at a time.
    fn warning(pairs: &[(f64, f64)]) -> Option<String> {
        let mut check = AccuracyCheck::new();
        let doubts = pairs.iter().map(|&(value, shadow)| check.compare(&[value], &[shadow]));
        doubts.fold(None, |_, doubt| doubt).map(|doubt| doubt.to_string())
    }

    #[test]
    fn zeros_crossings_and_fading_values_pass() {
        let pairs =
            [(1.0, 1.0 + 1e-9), (0.0, 1e-16), (1e-8, 1.0001e-8), (-1.0, -1.0), (5e-324, 1e-320)];
        assert_eq!(warning(&pairs), None);
    }

    #[test]
    fn one_warning_names_the_first_bad_index_and_the_cause() {
        for (pairs, index, cause) in [
            ([(1.0, 1.0), (1e-17, -1e-17), (1.0, 2.0)], 1, "cancellation"),
            ([(0.0, 1e-16), (1.0, 1.0), (1.0, 1.0)], 0, "cancellation"),
            ([(1.0, 1.0), (1e-3, 1.0001e-3), (1e-6, 1.0001e-6)], 1, "cancellation"),
            ([(1.0, 1.0), (1.0, 1.0), (1.0, f64::NAN)], 2, "cancellation"),
            ([(1.0, 1.0), (f64::INFINITY, f64::INFINITY), (f64::NAN, 0.0)], 1, "overflowed"),
        ] {
            let warning = warning(&pairs).unwrap();
            assert!(
                warning.contains(&format!("index {index} ")) && warning.contains(cause),
                "{warning}"
            );
        }
    }
}
