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
    /// Rows, each in one of the forms above: see [`Problem::has_rows`](super::Problem::has_rows).
    Rows(Vec<Terms>),
}

impl Terms {
    /// How many terms there are.
    pub fn len(&self) -> usize {
        match self {
            Self::Exact(terms) => terms.len(),
            Self::Decimal(terms) => terms.len(),
            Self::Residues(terms) => terms.len(),
            Self::Floats(terms) => terms.len(),
            Self::Rows(rows) => rows.len(),
        }
    }

    /// Appends terms of the same form.
    pub(super) fn append(&mut self, more: Self) {
        match (self, more) {
            (Self::Exact(all), Self::Exact(more)) => all.extend(more),
            (Self::Decimal(all), Self::Decimal(more)) => all.extend(more),
            (Self::Residues(all), Self::Residues(more)) => all.extend(more),
            (Self::Floats(all), Self::Floats(more)) => all.extend(more),
            (Self::Rows(all), Self::Rows(more)) => all.extend(more),
            _ => unreachable!("the terms of a run have one form"),
        }
    }

    /// Cuts the terms into rows of these lengths, and keeps the rest.
    pub(super) fn split(&mut self, lengths: &[usize]) -> Vec<Self> {
        fn cut<T>(all: &mut Vec<T>, lengths: &[usize], form: fn(Vec<T>) -> Terms) -> Vec<Terms> {
            let mut taken = all.drain(..lengths.iter().sum::<usize>());
            lengths.iter().map(|&length| form(taken.by_ref().take(length).collect())).collect()
        }
        match self {
            Self::Exact(all) => cut(all, lengths, Self::Exact),
            Self::Decimal(all) => cut(all, lengths, Self::Decimal),
            Self::Residues(all) => cut(all, lengths, Self::Residues),
            Self::Floats(all) => cut(all, lengths, Self::Floats),
            Self::Rows(all) => cut(all, lengths, Self::Rows),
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

/// Keeps all terms.
pub(super) struct Collector(pub Terms);

impl Observer for Collector {
    fn terms(&mut self, _: usize, terms: Terms) -> ControlFlow<()> {
        self.0.append(terms);
        ControlFlow::Continue(())
    }
}
