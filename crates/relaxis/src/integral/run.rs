//! A solution under way, and what is left of it when it fails.

use super::function::{Callbacks, Function, Value};
use crate::{Error, ErrorKind, Result};
use std::fmt;

/// The most real numbers in a solution, and in the kernels of all its blocks.
pub(super) const MAX_VALUES: usize = 1 << 28;

/// A time may be off its place by this part of the whole interval.
const UNEVEN: f64 = 1e-9;

/// A failure, with the solution up to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stopped<T> {
    /// The cause. Its index is the number of finished rows.
    pub error: Error,
    /// The first time that has no row, or `None` if the arguments were refused.
    pub time: Option<f64>,
    /// The rows before that time.
    pub values: Vec<T>,
}

impl<T> fmt::Display for Stopped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

impl<T: fmt::Debug> std::error::Error for Stopped<T> {}

impl<T> From<Stopped<T>> for Error {
    fn from(stopped: Stopped<T>) -> Self {
        stopped.error
    }
}

impl<T> From<Error> for Stopped<T> {
    fn from(error: Error) -> Self {
        Self { error, time: None, values: Vec::new() }
    }
}

pub(super) struct Run<'a> {
    pub f: Callbacks<'a>,
    pub times: &'a [f64],
    /// The distance between two times.
    pub step: f64,
    /// The real numbers in a row.
    pub width: usize,
    /// The finished rows.
    pub y: Vec<f64>,
    /// The largest magnitude that they have had.
    pub peak: f64,
}

impl<'a> Run<'a> {
    /// A run whose first row is `start`.
    pub fn new<T: Value>(f: Function<'a, T>, times: &'a [f64], start: &[T]) -> Result<Self> {
        let (step, start) = (step_of(times)?, bytemuck::cast_slice(start));
        if times.len().saturating_mul(start.len()) > MAX_VALUES {
            return Err(Error::exceeded("the solution is too large", MAX_VALUES, "real numbers"));
        }
        let (width, peak) = (start.len(), largest(start));
        Ok(Self { f: f.callbacks, times, step, width, y: start.to_vec(), peak })
    }

    /// The number of finished rows.
    pub fn rows(&self) -> usize {
        self.y.len() / self.width
    }

    /// Appends whole rows.
    #[inline]
    pub fn accept(&mut self, rows: &[f64]) -> Result<()> {
        self.peak = self.peak.max(bounded(rows)?);
        self.y.extend_from_slice(rows);
        self.f.poll(rows.len())
    }

    /// Drops the rows from `count` on.
    pub fn truncate(&mut self, count: usize) {
        self.y.truncate(count * self.width);
        self.peak = largest(&self.y);
    }

    /// f at the first row.
    pub fn first_rate(&mut self) -> Result<Vec<f64>> {
        let mut rate = vec![0.0; self.width];
        self.f.evaluate(self.times[0], &self.y[..self.width], &mut rate)?;
        Ok(rate)
    }

    /// Takes the steps, if there are any.
    pub fn solve<T: Value>(
        mut self,
        steps: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<Vec<T>, Stopped<T>> {
        let outcome = if self.times.len() > 1 { steps(&mut self) } else { Ok(()) };
        let Err(error) = outcome else { return Ok(bytemuck::cast_slice(&self.y).to_vec()) };
        self.truncate(self.times.len() - 1);
        let (rows, time) = (self.rows(), self.times[self.rows()]);
        let message = format!("at t = {time}, after {} steps: {error}", rows - 1);
        let error = Error::new(error.kind(), message).at_index(rows);
        Err(Stopped { error, time: Some(time), values: bytemuck::cast_slice(&self.y).to_vec() })
    }
}

fn step_of(times: &[f64]) -> Result<f64> {
    let (Some(&first), Some(&last)) = (times.first(), times.last()) else {
        return Err(invalid("there are no times"));
    };
    if let Some(k) = times.iter().position(|t| !(t - first).is_finite()) {
        return Err(invalid(format!("time {k} is {}, which is not a finite time", times[k])));
    }
    if let Some(k) = times.windows(2).position(|pair| pair[0] >= pair[1]) {
        let (before, after) = (times[k], times[k + 1]);
        return Err(invalid(format!("the times must increase, but {after} follows {before}")));
    }
    let step = (last - first) / (times.len() - 1).max(1) as f64;
    let slack = UNEVEN * (last - first) + 4.0 * f64::EPSILON * first.abs().max(last.abs());
    let place = |k: usize| first + k as f64 * step;
    match (0..times.len()).find(|&k| (times[k] - place(k)).abs() > slack) {
        Some(k) => Err(invalid(format!(
            "the times are not evenly spaced: time {k} is {}, where even steps give {}",
            times[k],
            place(k)
        ))),
        None => Ok(step),
    }
}

pub(super) fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

/// The index of the first value that is not finite.
pub(super) fn first_wild<T: Value>(values: &[T]) -> Option<usize> {
    let parts: &[f64] = bytemuck::cast_slice(values);
    parts.iter().position(|x| !x.is_finite()).map(|index| index / T::PARTS)
}

/// The largest magnitude, or NaN if there is one.
#[inline]
pub(super) fn largest(values: &[f64]) -> f64 {
    // Magnitudes are ordered as their bits are, with NaN last.
    f64::from_bits(values.iter().map(|x| x.abs().to_bits()).max().unwrap_or(0))
}

/// The largest magnitude in a row of the solution, if all are finite.
#[inline]
pub(super) fn bounded(y: &[f64]) -> Result<f64> {
    Some(largest(y)).filter(|size| size.is_finite()).ok_or_else(|| {
        Error::new(ErrorKind::BlowUp, "the solution blows up: it is no longer finite")
    })
}

/// Refuses a value of f that is not finite.
#[inline]
pub(super) fn check_rate(rate: &[f64]) -> Result<()> {
    let message = "f is not finite: the solution blows up, or has left the domain of f";
    if largest(rate).is_finite() { Ok(()) } else { Err(Error::new(ErrorKind::BlowUp, message)) }
}
