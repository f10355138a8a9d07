//! Python's sequences of numbers, read whole.

use crate::errors::{self, refusal};
use crate::memory::{self, Growth};
use crate::numbers::{PyNumber, is_masked};
use numpy::{
    Element, PyArrayDescrMethods, PyReadonlyArray1, PyUntypedArray, PyUntypedArrayMethods,
};
use pyo3::basic::CompareOp;
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{
    PyByteArray, PyBytes, PyFrozenSet, PyList, PyMapping, PyMemoryView, PySet, PyString, PyTuple,
};
use relaxis::ErrorKind;

/// An iterable without a length is read whole up to this many bytes of values.
const MAX_UNSIZED_BYTES: usize = 1 << 30;

/// `values` as an array, if it is one. A list is told apart without importing NumPy.
pub fn as_array<'a, 'py>(values: &'a Bound<'py, PyAny>) -> Option<&'a Bound<'py, PyUntypedArray>> {
    if is_list(values) { None } else { values.cast().ok() }
}

fn is_list(values: &Bound<PyAny>) -> bool {
    values.is_instance_of::<PyList>() || values.is_instance_of::<PyTuple>()
}

/// The number of dimensions of a pandas Series or DataFrame.
fn pandas_dimensions(values: &Bound<PyAny>) -> PyResult<Option<usize>> {
    if is_list(values) || !values.hasattr(intern!(values.py(), "iloc"))? {
        return Ok(None);
    }
    values.getattr("ndim")?.extract().map(Some)
}

/// Warns of an index that numbers the rows otherwise than their places do.
fn check_index(table: &Bound<PyAny>) -> PyResult<()> {
    let (py, index) = (table.py(), table.getattr("index")?);
    let kind: String = index.getattr("dtype")?.getattr("kind")?.extract()?;
    let counts = || {
        let places = py.import("numpy")?.call_method1("arange", (index.len()?,))?;
        index.rich_compare(places, CompareOp::Eq)?.call_method0("all")?.is_truthy()
    };
    if !["i", "u"].contains(&&*kind) || counts()? {
        return Ok(());
    }
    let message = "the index does not count from 0, and the values are read by position; to read \
                   them by index, use .reindex(range(n), fill_value=0)";
    errors::warn::<errors::Note>(py, message)
}

/// The rows of a DataFrame as an array, and anything else as it is.
pub fn rows<'py>(rows: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    if pandas_dimensions(rows)? != Some(2) {
        return Ok(rows.clone());
    }
    check_index(rows)?;
    rows.call_method0("to_numpy")
}

/// What iterates over the numbers in `values`. Some things iterate, but over something else.
fn unwrapped<'py>(values: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    if is_list(values) || as_array(values).is_some() {
        return Ok(values.clone());
    }
    match pandas_dimensions(values)? {
        Some(2) => {
            let (_, columns): (usize, usize) = values.getattr("shape")?.extract()?;
            if columns == 1 {
                return unwrapped(&values.call_method1("squeeze", ("columns",))?);
            }
            return Err(PyTypeError::new_err(format!(
                "expected a sequence of numbers, not a DataFrame of {columns} columns; choose one"
            )));
        }
        Some(_) => {
            check_index(values)?;
            // The types of pandas itself may hold missing values, which an array would turn to NaN.
            let is_plain = values.getattr("dtype")?.is_instance_of::<numpy::PyArrayDescr>();
            return values.call_method0(if is_plain { "to_numpy" } else { "tolist" });
        }
        None => {}
    }
    let is_view = values.is_instance_of::<PyMemoryView>() && values.getattr("format")?.eq("B")?;
    let base = if is_view { values.getattr("obj")? } else { values.clone() };
    if base.is_instance_of::<PyString>()
        || base.is_instance_of::<PyBytes>()
        || base.is_instance_of::<PyByteArray>()
        || base.is_instance_of::<PySet>()
        || base.is_instance_of::<PyFrozenSet>()
        || base.cast::<PyMapping>().is_ok()
    {
        let name = base.get_type().name()?;
        return Err(PyTypeError::new_err(format!("expected a sequence of numbers, not {name}")));
    }
    Ok(values.clone())
}

/// Counts the memory that values take as they come.
#[derive(Default)]
pub struct Meter {
    pub count: usize,
    bytes: usize,
    growth: Growth,
}

impl Meter {
    /// Counts a value of `bytes`, and looks for signals now and then.
    #[inline]
    pub fn add(&mut self, py: Python, bytes: usize) -> PyResult<()> {
        (self.count, self.bytes) = (self.count + 1, self.bytes + bytes);
        self.growth.allow(self.bytes, || 2)?;
        if self.count.is_multiple_of(1 << 12) { py.check_signals() } else { Ok(()) }
    }

    /// Refuses to go on with an iterable of no length that has given so much.
    #[inline]
    pub fn check_end(&self) -> PyResult<()> {
        if self.bytes <= MAX_UNSIZED_BYTES {
            return Ok(());
        }
        let message = format!(
            "the iterable has not ended after {} values, and passes the memory limit of {} GiB for \
             one without a length; take a part with itertools.islice",
            self.count,
            MAX_UNSIZED_BYTES >> 30
        );
        Err(refusal(ErrorKind::Limit, message))
    }
}

/// Hands each number of a sequence or a one-dimensional array to `take`, which keeps `size` bytes.
pub fn read_all(
    values: &Bound<PyAny>,
    size: usize,
    mut take: impl FnMut(PyNumber) -> PyResult<()>,
) -> PyResult<()> {
    let (values, size) = (&unwrapped(values)?, size.max(8));
    let length = values.len().ok();
    memory::allow(length.unwrap_or(0).saturating_mul(3 * size))?;
    if let Some(array) = as_array(values) {
        if array.ndim() != 1 {
            let message = format!("expected an array of one dimension, not {}", array.ndim());
            return Err(refusal(ErrorKind::InvalidArgument, message));
        }
        if is_masked(values)? {
            return Err(refusal(ErrorKind::InvalidArgument, "the array has masked values"));
        }
        match array.dtype().kind() {
            b'u' | b'b' => return read_array(values, |value| take(PyNumber::Unsigned(value))),
            b'i' => return read_array(values, |value| take(PyNumber::Signed(value))),
            b'f' => return read_array(values, |value| take(PyNumber::Real(value))),
            b'c' => return read_array(values, |value| take(PyNumber::Complex(value))),
            b'O' => {}
            _ => {
                return Err(PyTypeError::new_err(format!(
                    "expected numbers, not {}",
                    array.dtype()
                )));
            }
        }
    }
    let mut meter = Meter::default();
    for value in values.try_iter()? {
        let number = PyNumber::read(&value?)?;
        meter.add(values.py(), size + number.digit_bytes())?;
        length.map_or_else(|| meter.check_end(), |_| Ok(()))?;
        take(number)?;
    }
    Ok(())
}

fn read_array<T: Element + Copy>(
    array: &Bound<PyAny>,
    take: impl FnMut(T) -> PyResult<()>,
) -> PyResult<()> {
    let py = array.py();
    // NumPy copies only if the width, byte order, stride or alignment needs it.
    let plain =
        py.import("numpy")?.call_method1("require", (array, numpy::dtype::<T>(py), "CAE"))?;
    plain.extract::<PyReadonlyArray1<T>>()?.as_slice()?.iter().copied().try_for_each(take)
}
