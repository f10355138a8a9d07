//! Equations with memory. `relaxis._integral` checks the shapes, and hands over flat arrays.

use crate::errors::{self, refusal};
use crate::memory;
use numpy::{
    Element, PyArray1, PyArrayDyn, PyArrayMethods, PyReadonlyArray1, PyUntypedArrayMethods,
};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyFloat};
use relaxis::integral::{self, Function, Kernel, Scheme, Stopped, Value};
use relaxis::ring::Complex64;
use relaxis::{Error, ErrorKind};
use std::cell::Cell;

/// About the memory of a run, for each byte of the kernels of its components.
const OVERHEAD: usize = 20;

/// The rows that were found, and the exception to raise if those are not all.
type Outcome<'py> = (Bound<'py, PyAny>, Option<PyErr>);

trait Number: Value + Element {
    fn write(self, py: Python<'_>) -> Bound<'_, PyAny>;

    /// The value, if it has just this type.
    fn read(value: &Bound<PyAny>) -> Option<Self>;
}

impl Number for f64 {
    fn write(self, py: Python<'_>) -> Bound<'_, PyAny> {
        PyFloat::new(py, self).into_any()
    }

    fn read(value: &Bound<PyAny>) -> Option<Self> {
        value.cast::<PyFloat>().ok().map(PyFloatMethods::value)
    }
}

impl Number for Complex64 {
    fn write(self, py: Python<'_>) -> Bound<'_, PyAny> {
        PyComplex::from_doubles(py, self.re, self.im).into_any()
    }

    fn read(value: &Bound<PyAny>) -> Option<Self> {
        value.cast::<PyComplex>().ok().map(|z| Self::new(z.real(), z.imag()))
    }
}

/// A `relaxis._integral.Callback`.
#[derive(FromPyObject)]
pub struct Callback<'py> {
    name: String,
    function: Bound<'py, PyAny>,
    /// The shapes of y and of the result.
    takes: Vec<usize>,
    gives: Vec<usize>,
    /// Turns any other result into an array of the right type and shape, or raises.
    convert: Bound<'py, PyAny>,
}

impl Callback<'_> {
    /// Calls the function. What it raises is left in `cause`.
    fn call<T: Number>(
        &self,
        (t, y, out): (f64, &[T], &mut [T]),
        cause: &Cell<Option<PyErr>>,
    ) -> Result<(), Error> {
        let py = self.function.py();
        let fail = |kind, message: String, raised: PyErr| {
            if !raised.is_instance_of::<PyException>(py) {
                errors::stop_for(raised);
                return Error::new(ErrorKind::Interrupted, message);
            }
            cause.set(Some(raised));
            Error::new(kind, message)
        };
        let value = self.argument(y).and_then(|y| self.function.call1((t, y)));
        let value = value.map_err(|raised| {
            fail(ErrorKind::Callback, format!("{} raised {raised}", self.name), raised)
        })?;
        if self.copy(&value, out).is_some() {
            return Ok(());
        }
        let converted = self.convert.call1((value, t)).and_then(|array| {
            out.copy_from_slice(array.extract::<PyReadonlyArray1<T>>()?.as_slice()?);
            Ok(())
        });
        converted.map_err(|raised| {
            fail(ErrorKind::InvalidArgument, raised.value(py).to_string(), raised)
        })
    }

    /// A new object each time, as the function may keep or change it.
    fn argument<T: Number>(&self, y: &[T]) -> PyResult<Bound<'_, PyAny>> {
        let py = self.function.py();
        Ok(match self.takes.len() {
            0 => y[0].write(py),
            1 => PyArray1::from_slice(py, y).into_any(),
            _ => PyArray1::from_slice(py, y).reshape(&self.takes[..])?.into_any(),
        })
    }

    /// Copies a result that needs no conversion.
    fn copy<T: Number>(&self, value: &Bound<PyAny>, out: &mut [T]) -> Option<()> {
        if let ([only], Some(number)) = (&mut *out, T::read(value)) {
            *only = number;
            return Some(());
        }
        let array = value.cast_exact::<PyArrayDyn<T>>().ok()?;
        let fits = array.shape() == self.gives && array.is_c_contiguous();
        // To copy a few values costs less than to register a borrow of them.
        fits.then(|| array.to_vec())?.ok().map(|values| out.copy_from_slice(&values))
    }
}

/// Runs a solver, which holds the interpreter's lock only if it has an `f` to call.
fn run<'py, T: Number>(
    py: Python<'py>,
    [f, jacobian]: [Option<Callback>; 2],
    solve: impl FnOnce(Function<T>) -> Result<Vec<T>, Stopped<T>> + Send,
) -> PyResult<Outcome<'py>> {
    let cause = &Cell::new(None);
    let solved = match &f {
        None => py.detach(|| solve(Function::identity().with_interrupt(errors::interrupted))),
        Some(f) => {
            let mut f = Function::new(move |t, y, out| f.call((t, y, out), cause));
            if let Some(jacobian) = &jacobian {
                f = f.with_jacobian(move |t, y, out| jacobian.call((t, y, out), cause));
            }
            solve(f.with_interrupt(errors::interrupted))
        }
    };
    let (values, failure) = match solved {
        Ok(values) => (values, None),
        Err(Stopped { error, time: None, .. }) => return Err(errors::exception(error)),
        Err(Stopped { error, time, values, .. }) => {
            let raised = errors::exception(error);
            raised.value(py).setattr("time", time)?;
            raised.set_cause(py, cause.take());
            (values, Some(raised))
        }
    };
    Ok((PyArray1::from_vec(py, values).into_any(), failure))
}

/// Real or complex values.
#[derive(FromPyObject)]
pub enum Values<'py> {
    Real(PyReadonlyArray1<'py, f64>),
    Complex(PyReadonlyArray1<'py, Complex64>),
}

/// Solve a Volterra equation. An entry of the kernel has `dimensions` 0, 1 or 2.
#[pyfunction]
pub fn volterra<'py>(
    kernel: Bound<'py, PyAny>,
    dimensions: usize,
    g: Values,
    times: PyReadonlyArray1<f64>,
    f: Option<Callback>,
) -> PyResult<Outcome<'py>> {
    fn solve<'py, T: Number>(
        (kernel, dimensions): (Bound<'py, PyAny>, usize),
        g: &[T],
        times: &[f64],
        f: Option<Callback>,
    ) -> PyResult<Outcome<'py>> {
        let (py, kernel) = (kernel.py(), kernel.extract::<PyReadonlyArray1<T>>()?);
        let kernel = kernel.as_slice()?;
        // Each value of g meets a row of the kernel, and a complex one is a real matrix.
        let row = if dimensions < 2 { 1 } else { (kernel.len() / times.len().max(1)).isqrt() };
        memory::allow(size_of_val(g).saturating_mul(row * size_of::<T>() / 8 * OVERHEAD))?;
        let kernel = match dimensions {
            0 => Kernel::Scalar(kernel),
            1 => Kernel::Diagonal(kernel),
            _ => Kernel::Matrix(kernel),
        };
        run(py, [f, None], |f| integral::volterra(kernel, g, times, f))
    }
    match g {
        Values::Real(g) => solve((kernel, dimensions), g.as_slice()?, times.as_slice()?, f),
        Values::Complex(g) => solve((kernel, dimensions), g.as_slice()?, times.as_slice()?, f),
    }
}

/// Solve a Caputo equation. `initial` has the values, and then the derivatives.
#[pyfunction]
pub fn fractional<'py>(
    f: Callback<'py>,
    orders: Vec<f64>,
    initial: Values,
    times: PyReadonlyArray1<f64>,
    method: &str,
    jacobian: Option<Callback>,
) -> PyResult<Outcome<'py>> {
    let scheme = match method {
        "pece" => Scheme::Pece,
        "bdf2" => Scheme::Bdf2,
        _ => {
            let message = format!("the method must be 'pece' or 'bdf2', not '{method}'");
            return Err(refusal(ErrorKind::InvalidArgument, message));
        }
    };
    let (py, times, functions) = (f.function.py(), times.as_slice()?, [Some(f), jacobian]);
    let allow = |bytes: usize| memory::allow(times.len().saturating_mul(bytes / 2 * OVERHEAD));
    match initial {
        Values::Real(initial) => {
            let initial = initial.as_slice()?;
            allow(size_of_val(initial))?;
            run(py, functions, |f| integral::fractional(f, &orders, initial, times, scheme))
        }
        Values::Complex(initial) => {
            let initial = initial.as_slice()?;
            allow(size_of_val(initial))?;
            run(py, functions, |f| integral::fractional(f, &orders, initial, times, scheme))
        }
    }
}
