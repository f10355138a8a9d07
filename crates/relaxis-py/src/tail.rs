//! Iterators and functions of the index, read as far as they are needed.

use crate::errors::refusal;
use crate::numbers::PyNumber;
use crate::sequences::{Meter, as_array, read_all};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyRange};
use relaxis::ErrorKind;

/// An iterator is read at once this far, or to its end if that is known to come within `SHORT`.
/// One that ends is then a polynomial, and does not see later changes to what it was made from.
const OPENING: usize = 32;
const SHORT: usize = 1 << 20;

/// How many values an iterator will probably give, or 0 if nothing tells.
fn expected_length(values: &Bound<PyAny>) -> PyResult<usize> {
    match &*values.get_type().name()?.to_cow()? {
        // A generator expression keeps what it loops over under this name.
        "generator" => {
            expected_length(&values.getattr("gi_frame")?.getattr("f_locals")?.get_item(".0")?)
        }
        "map" => expected_length(&values.call_method0("__reduce__")?.get_item(1)?.get_item(1)?),
        _ => values.py().import("operator")?.call_method1("length_hint", (values,))?.extract(),
    }
}

enum Source {
    Iterator(Py<PyIterator>),
    /// A function of the index.
    Function(Py<PyAny>),
    /// The next value does not exist. That matters only once it is needed.
    Failed(PyErr),
    Ended,
}

/// The values of a known series that are not read yet.
pub struct Tail {
    source: Source,
    size: usize,
    meter: Meter,
}

impl Tail {
    /// Begins a known series: hands `take` the values that are read at once, as [`read_all`] does.
    pub fn open(
        values: &Bound<PyAny>,
        size: usize,
        mut take: impl FnMut(PyNumber) -> PyResult<()>,
    ) -> PyResult<Self> {
        let mut tail = Self { source: Source::Ended, size, meter: Meter::default() };
        if values.len().is_ok() && !values.is_instance_of::<PyRange>() || as_array(values).is_some()
        {
            return read_all(values, size, take).map(|()| tail);
        }
        match values.try_iter() {
            Ok(iterator) => tail.source = Source::Iterator(iterator.unbind()),
            Err(_) if values.is_callable() => {
                tail.source = Source::Function(values.clone().unbind());
                return Ok(tail);
            }
            Err(error) => return Err(error),
        }
        let length = expected_length(values).ok().filter(|&length| length <= SHORT).unwrap_or(0);
        tail.advance(values.py(), OPENING.max(length + 1), &mut take)?;
        match tail.source {
            // A fault in a finite series is not put off.
            Source::Failed(error) if length > 0 || tail.meter.count == 0 => Err(error),
            _ => Ok(tail),
        }
    }

    /// Whether the series is zero past the values that were taken.
    pub fn is_ended(&self) -> bool {
        matches!(self.source, Source::Ended)
    }

    /// Why there is no next value, if there should be one.
    pub fn failure(&self, py: Python) -> Option<PyErr> {
        if let Source::Failed(error) = &self.source { Some(error.clone_ref(py)) } else { None }
    }

    /// Hands `take` the values up to index `length`, unless they end or fail before.
    ///
    /// It raises only for a signal, or for want of memory, and can then be called again.
    pub fn advance(
        &mut self,
        py: Python,
        length: usize,
        mut take: impl FnMut(PyNumber) -> PyResult<()>,
    ) -> PyResult<()> {
        while self.meter.count < length {
            let value = match &self.source {
                Source::Iterator(iterator) => iterator.bind(py).clone().next(),
                Source::Function(function) => Some(function.bind(py).call1((self.meter.count,))),
                Source::Failed(_) | Source::Ended => break,
            };
            let taken = value.map(|value| {
                let number = PyNumber::read(&value?)?;
                let digits = number.digit_bytes();
                take(number).map(|()| digits)
            });
            match taken {
                None => self.source = Source::Ended,
                Some(Ok(digits)) => self.meter.add(py, self.size + digits)?,
                Some(Err(error)) if error.is_instance_of::<PyException>(py) => {
                    self.source = Source::Failed(error);
                }
                Some(Err(interrupt)) => {
                    // A generator that was interrupted seems to have ended.
                    if matches!(self.source, Source::Iterator(_)) {
                        let message = "the iterable was interrupted, so its later values are lost";
                        self.source = Source::Failed(refusal(ErrorKind::Interrupted, message));
                    }
                    return Err(interrupt);
                }
            }
        }
        Ok(())
    }
}
