//! Finds the first coefficient of a floating-point solution that cannot be trusted.

/// A coefficient is in doubt when two runs with different rounding errors differ by more than this
/// part of it.
const TOLERANCE: f64 = 1e-6;

/// Compares a solution over `Reals::new()` with its shadow over `Reals::new().perturbed()`.
#[derive(Debug, Default)]
pub(crate) struct Watch {
    warned: bool,
}

impl Watch {
    /// Whether a warning was given, so that the shadow is no longer needed.
    pub fn is_done(&self) -> bool {
        self.warned
    }

    /// Takes the coefficient of one index from both runs, and returns a warning at most once.
    /// `shadow` is `None` where that run failed.
    pub fn observe(&mut self, index: usize, value: f64, shadow: Option<f64>) -> Option<String> {
        let agrees = shadow.is_some_and(|shadow| (value - shadow).abs() <= TOLERANCE * value.abs());
        if self.warned || agrees {
            return None;
        }
        self.warned = true;
        Some(format!("the values from index {index} on may be inaccurate"))
    }
}
