//! A known series in a ring, read from Python as far as it is needed.

use crate::errors;
use crate::rings::Crossing;
use crate::tail::Tail;
use pyo3::prelude::*;
use relaxis::{Error, ErrorKind};

pub struct Known<R: Crossing> {
    ring: R,
    pub values: Vec<R::Elem>,
    pub tail: Tail,
}

impl<R: Crossing> Known<R> {
    /// The series of a sequence, an iterable or a function of the index.
    pub fn new(ring: &R, source: &Bound<PyAny>) -> PyResult<Self> {
        let mut values = Vec::new();
        let take = |number| ring.element(number).map(|value| values.push(value));
        let tail = Tail::open(source, size_of::<R::Elem>(), take)?;
        Ok(Self { ring: ring.clone(), values, tail })
    }

    /// Reads up to index `length`, unless the values end or fail before.
    pub fn advance(&mut self, py: Python, length: usize) -> PyResult<()> {
        let Self { ring, values, tail } = self;
        tail.advance(py, length, |number| ring.element(number).map(|value| values.push(value)))
    }

    /// Coefficient `index`, for a computation that does not hold the interpreter's lock.
    pub fn get(&mut self, index: usize) -> relaxis::Result<R::Elem> {
        if index >= self.values.len() && !self.tail.is_ended() {
            Python::attach(|py| {
                // The lock may take long to get, so a little more is read with it.
                if let Err(cause) = self.advance(py, index + 1 + index / 8) {
                    errors::stop_for(cause);
                    return Err(Error::new(ErrorKind::Interrupted, "interrupted"));
                }
                self.failure(py)
                    .filter(|_| index >= self.values.len())
                    .map_or(Ok(()), |(error, _)| Err(error))
            })?;
        }
        Ok(self.values.get(index).cloned().unwrap_or_else(|| self.ring.zero()))
    }

    /// The error with which [`Known::get`] fails past the values, and the exception behind it.
    pub fn failure(&self, py: Python) -> Option<(Error, PyErr)> {
        let cause = self.tail.failure(py)?;
        let message = format!("value {} of a known series: {cause}", self.values.len());
        Some((Error::new(ErrorKind::InvalidArgument, message), cause))
    }
}
