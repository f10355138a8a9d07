//! Python's numbers, in and out.

use crate::errors::exception;
use numpy::{PyArrayDescrMethods, dtype};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{IntoPyDict, PyBytes, PyDict, PyFloat, PyInt, PyType};
use pyo3::{IntoPyObjectExt, intern};
use relaxis::ring::{Complex64, Integer, Rational};

/// A number before a ring is chosen.
pub enum PyNumber {
    Signed(i64),
    Unsigned(u64),
    Exact(Rational),
    Real(f64),
    Complex(Complex64),
}

impl PyNumber {
    #[inline]
    pub fn read(value: &Bound<PyAny>) -> PyResult<Self> {
        if let Ok(real) = value.cast::<PyFloat>() {
            Ok(Self::Real(real.value()))
        } else if value.is_instance_of::<PyInt>() {
            (value.extract().map(Self::Unsigned))
                .or_else(|_| value.extract().map(Self::Signed))
                .or_else(|_| Ok(Self::Exact(read_integer(value)?.into())))
        } else {
            Self::read_other(value)
        }
    }

    /// About the memory that the number takes beyond a word.
    #[inline]
    pub fn digit_bytes(&self) -> usize {
        if let Self::Exact(value) = self { digit_bytes(value) } else { 0 }
    }

    /// The scalars that the usual arrays give, one by one.
    fn read_common(value: &Bound<PyAny>) -> Option<Self> {
        let (py, class) = (value.py(), value.get_type());
        if class.is(dtype::<u64>(py).typeobj()) {
            value.extract().ok().map(Self::Unsigned)
        } else if class.is(dtype::<i64>(py).typeobj()) {
            value.extract().ok().map(Self::Signed)
        } else if class.is(dtype::<f32>(py).typeobj()) {
            value.extract().ok().map(Self::Real)
        } else {
            None
        }
    }

    /// The scalars of NumPy, Sage and the standard library.
    fn read_other(value: &Bound<PyAny>) -> PyResult<Self> {
        let py = value.py();
        let is = |class| value.is_instance(&py.import("numbers")?.getattr(class)?);
        let is_numpy = value.hasattr(intern!(py, "dtype"))?;
        if let Some(number) = is_numpy.then(|| Self::read_common(value)).flatten() {
            return Ok(number);
        }
        if is_numpy && value.getattr("ndim")?.eq(0)? {
            let plain = value.call_method0("item")?;
            // A long double stays what it is.
            if !plain.get_type().is(value.get_type()) && !is_masked(value)? {
                return Self::read(&plain);
            }
        }
        if is("Integral")? {
            Self::read(&py.get_type::<PyInt>().call1((value,))?)
        } else if is("Rational")? {
            let part = |name| {
                let part = value.getattr(name)?;
                let part = if part.is_callable() { part.call0()? } else { part };
                read_integer(&py.get_type::<PyInt>().call1((part,))?)
            };
            let fraction = Rational::new(part("numerator")?, part("denominator")?);
            fraction.map(Self::Exact).map_err(exception)
        } else if is("Real")? {
            value.extract().map(Self::Real)
        } else if is("Complex")? {
            let value = py.get_type::<pyo3::types::PyComplex>().call1((value,))?;
            let part = |name| value.getattr(name)?.extract();
            Ok(Self::Complex(Complex64::new(part("real")?, part("imag")?)))
        } else {
            Err(PyTypeError::new_err(format!(
                "expected a number, not {}",
                value.get_type().name()?
            )))
        }
    }
}

pub fn is_masked(value: &Bound<PyAny>) -> PyResult<bool> {
    let masks = || value.py().import("numpy.ma")?.call_method1("is_masked", (value,))?.is_truthy();
    Ok(value.hasattr(intern!(value.py(), "mask"))? && masks()?)
}

/// About the memory that a large number or a fraction takes.
pub fn digit_bytes(value: &Rational) -> usize {
    let digits = [value.numerator(), value.denominator()].map(|part| part.to_le_bytes().len());
    size_of::<Rational>() + digits[0] + digits[1]
}

fn signed(py: Python) -> PyResult<Bound<PyDict>> {
    [("signed", true)].into_py_dict(py)
}

fn read_integer(value: &Bound<PyAny>) -> PyResult<Integer> {
    let length = value.call_method0("bit_length")?.extract::<usize>()? / 8 + 1;
    let bytes = value.call_method("to_bytes", (length, "little"), Some(&signed(value.py())?))?;
    Ok(Integer::from_le_bytes(bytes.cast::<PyBytes>()?.as_bytes()))
}

pub fn integer<'py>(py: Python<'py>, value: &Integer) -> PyResult<Bound<'py, PyAny>> {
    if let Some(word) = value.to_i64() {
        return word.into_bound_py_any(py);
    }
    let arguments = (PyBytes::new(py, &value.to_le_bytes()), "little");
    py.get_type::<PyInt>().call_method(intern!(py, "from_bytes"), arguments, Some(&signed(py)?))
}

/// An `int`, or a `Fraction` if the value is not whole.
pub fn rational<'py>(py: Python<'py>, value: &Rational) -> PyResult<Bound<'py, PyAny>> {
    static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let numerator = integer(py, &value.numerator())?;
    if value.is_integer() {
        return Ok(numerator);
    }
    let denominator = integer(py, &value.denominator())?;
    FRACTION.import(py, "fractions", "Fraction")?.call1((numerator, denominator))
}
