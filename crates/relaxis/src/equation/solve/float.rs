//! Finds the first coefficient of a floating-point solution that cannot be trusted.

/// Two runs with different rounding errors should agree to this part of a value.
const TOLERANCE: f64 = 1e-6;

/// Where a sequence changes sign, a value may be small by chance. This much agreement is enough if
/// the difference is within the tolerance of the value before.
const CROSSING: f64 = 1e-3;

/// An exact zero stands if its shadow is below this part of the last value that was not zero.
const RESIDUE: f64 = 1e-12;

/// Compares a solution over `Reals::new()` with its shadow over `Reals::new().perturbed()`.
#[derive(Debug, Default)]
pub(crate) struct Watch {
    warned: bool,
    /// The magnitude of the last value that was not zero.
    previous: f64,
    /// Whether the last value passed only as a crossing. Two in a row are no chance.
    crossing: bool,
}

impl Watch {
    /// Whether a warning was given, so that the shadow is no longer needed.
    pub fn is_done(&self) -> bool {
        self.warned
    }

    /// Takes the coefficient of one index from both runs, and returns a warning at most once.
    /// `shadow` is `None` where that run failed.
    pub fn observe(&mut self, index: usize, value: f64, shadow: Option<f64>) -> Option<String> {
        if self.warned {
            return None;
        }
        let (first, cause) = match shadow {
            _ if !value.is_finite() => (index, "a number has overflowed the range of a double"),
            Some(shadow) => {
                let first = index - usize::from(self.crossing);
                if self.accepts(value.abs(), (value - shadow).abs()) {
                    return None;
                }
                (first, "cancellation or underflow has left fewer than 6 sure digits")
            }
            None => (index, "whether there is a solution depends on rounding errors"),
        };
        self.warned = true;
        Some(format!("the values from index {first} on may be inaccurate: {cause}"))
    }

    fn accepts(&mut self, size: f64, difference: f64) -> bool {
        // A value that fades into the subnormal numbers is as good as a double can be.
        let agrees = difference <= TOLERANCE * size.max(f64::MIN_POSITIVE);
        let crossed = std::mem::replace(&mut self.crossing, !agrees && size > 0.0);
        if size == 0.0 {
            return agrees || difference <= RESIDUE * self.previous;
        }
        let previous = std::mem::replace(&mut self.previous, size);
        agrees || (!crossed && difference <= (CROSSING * size).min(TOLERANCE * previous))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn warnings(pairs: &[(f64, f64)]) -> Vec<String> {
        let mut watch = Watch::default();
        let observe = |(k, &(value, shadow))| watch.observe(k, value, Some(shadow));
        pairs.iter().enumerate().filter_map(observe).collect()
    }

    #[test]
    fn zeros_crossings_and_fading_values_pass() {
        let pairs =
            [(1.0, 1.0 + 1e-9), (0.0, 1e-16), (1e-8, 1.0001e-8), (-1.0, -1.0), (5e-324, 1e-320)];
        assert_eq!(warnings(&pairs), [""; 0]);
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
            let [warning] = &warnings(&pairs)[..] else { panic!("{pairs:?}") };
            assert!(
                warning.contains(&format!("index {index} ")) && warning.contains(cause),
                "{warning}"
            );
        }
    }
}
