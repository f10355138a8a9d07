//! What a running problem tells its caller.

use crate::equation::Note;
use crate::ring::Rational;
use std::ops::ControlFlow;

/// Consecutive terms of a solution, in the form of its [`Domain`](super::Domain).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Terms {
    /// Integers and fractions.
    Exact(Vec<Rational>),
    /// Integers and fractions as text, such as `-1/64`: see [`Problem::decimal`](super::Problem::decimal).
    Decimal(Vec<String>),
    /// Residues, below the modulus.
    Residues(Vec<u64>),
    /// Doubles.
    Floats(Vec<f64>),
}

impl Terms {
    /// How many terms there are.
    pub fn len(&self) -> usize {
        match self {
            Self::Exact(terms) => terms.len(),
            Self::Decimal(terms) => terms.len(),
            Self::Residues(terms) => terms.len(),
            Self::Floats(terms) => terms.len(),
        }
    }

    /// Whether there are no terms.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// How far a run is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// How many coefficients are computed, counted from index 0.
    pub done: usize,
    /// How many are needed: the end of the range.
    pub total: usize,
}

/// The receiver of a run's results. It is called on the thread that started the run.
///
/// To return [`ControlFlow::Break`] ends the run with
/// [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted).
pub trait Observer {
    /// Takes the next terms, of which the first has index `first`. They are final.
    fn terms(&mut self, first: usize, terms: Terms) -> ControlFlow<()>;

    /// Takes a remark. No remark comes twice.
    fn note(&mut self, _note: Note) {}

    /// Called many times a second, even while no terms arrive.
    fn progress(&mut self, _progress: Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}
