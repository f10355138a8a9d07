//! The choice of a ring by `mod` and `dtype`, and its elements as Python objects.

use crate::direct::Direct;
use crate::errors::{exception, refusal};
use crate::numbers::{self, PyNumber};
use crate::sequences;
use numpy::{PyArray1, PyArrayDescr, PyArrayDescrMethods};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyList};
use relaxis::ErrorKind;
use relaxis::ring::{Complex64, Complexes, Mod32, Mod64, Rational, Rationals, Reals, Ring};

pub type Object<'py> = PyResult<Bound<'py, PyAny>>;

/// The ring that a call asked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    Exact,
    Modulo(u128),
    Real,
    Complex,
}

impl Choice {
    pub fn new(modulus: Option<&Bound<PyAny>>, dtype: Option<&Bound<PyAny>>) -> PyResult<Self> {
        let invalid = |message| Err(refusal(ErrorKind::InvalidArgument, message));
        match (modulus, dtype) {
            (None, None) => Ok(Self::Exact),
            (Some(_), Some(_)) => invalid("give mod or dtype, not both"),
            (Some(modulus), None) => {
                let whole = modulus.py().import("operator")?.call_method1("index", (modulus,))?;
                match whole.extract() {
                    Ok(modulus) if (1..=1 << 64).contains(&modulus) => Ok(Self::Modulo(modulus)),
                    _ => invalid("the modulus must be from 1 to 2**64"),
                }
            }
            (None, Some(dtype)) => match PyArrayDescr::new(dtype.py(), dtype)?.kind() {
                b'f' => Ok(Self::Real),
                b'c' => Ok(Self::Complex),
                _ => invalid("dtype must be float or complex; leave it out for exact numbers"),
            },
        }
    }

    /// Makes something that is generic over the ring. `fast` picks the plain float transform.
    pub fn make<M: Make>(self, fast: bool, maker: M) -> PyResult<M::Made> {
        match self {
            Self::Real => maker.make(if fast { Reals::fast() } else { Reals::new() }),
            Self::Complex => maker.make(if fast { Complexes::fast() } else { Complexes::new() }),
            _ if fast => Err(refusal(ErrorKind::InvalidArgument, "fast needs a dtype")),
            Self::Exact => maker.make(Rationals::new()),
            Self::Modulo(modulus) => match u32::try_from(modulus) {
                Ok(modulus) => maker.make(Mod32::new(modulus).map_err(exception)?),
                Err(_) => maker.make(Mod64::new(modulus).map_err(exception)?),
            },
        }
    }
}

/// A constructor that works for every ring.
pub trait Make {
    type Made;

    fn make<R: PyRing>(self, ring: R) -> PyResult<Self::Made>;
}

/// A ring of numbers, which arrays hold too.
pub trait PyRing: Crossing + Direct {
    #[inline(always)]
    fn read(&self, value: &Bound<PyAny>) -> PyResult<Self::Elem> {
        self.take_object(value).map_or_else(|| self.read_any(value), Ok)
    }
}

impl<R: Crossing + Direct> PyRing for R {}

/// A ring whose elements cross to and from Python.
pub trait Crossing: Ring {
    /// Whether elements can be of any size.
    const HAS_DIGITS: bool = false;

    /// About the most memory that a product takes for each term, up to the next power of two, and
    /// without [`Crossing::digit_bytes`].
    fn bytes_per_term(&self) -> usize;

    fn element(&self, number: PyNumber) -> PyResult<Self::Elem>;

    fn object<'py>(py: Python<'py>, value: &Self::Elem) -> Object<'py>;

    /// A list of exact values, or an array of others.
    fn sequence(py: Python, values: Vec<Self::Elem>) -> Object;

    /// The same in rows of `width`.
    fn table(py: Python, values: Vec<Self::Elem>, width: usize) -> Object {
        let rows = values.len() / width;
        Self::sequence(py, values)?.call_method1("reshape", (rows, width))
    }

    #[inline(never)]
    fn read_any(&self, value: &Bound<PyAny>) -> PyResult<Self::Elem> {
        self.element(PyNumber::read(value)?)
    }

    fn read_all(&self, values: &Bound<PyAny>) -> PyResult<Vec<Self::Elem>> {
        let mut elements = Vec::new();
        let take = |number| self.element(number).map(|value| elements.push(value));
        sequences::read_all(values, size_of::<Self::Elem>(), take)?;
        Ok(elements)
    }

    /// About the memory that a large element takes.
    fn digit_bytes(_value: &Self::Elem) -> usize {
        0
    }

    /// The same ring with other rounding errors, if it has any.
    fn shadow(&self) -> Option<Self> {
        None
    }

    /// What a value from Python is in the shadow: another, if it may have been rounded.
    fn shadow_of(value: Self::Elem) -> Self::Elem {
        value
    }

    /// A value and its shadow, as the real numbers that an accuracy check compares.
    fn compared(_value: &Self::Elem, _shadow: &Self::Elem) -> (f64, f64) {
        (0.0, 0.0)
    }
}

impl PyNumber {
    /// The number that is meant. Only a small whole float cannot have been rounded.
    fn exact(self) -> PyResult<Rational> {
        match self {
            Self::Signed(value) => Ok(value.into()),
            Self::Unsigned(value) => Ok(value.into()),
            Self::Exact(value) => Ok(value),
            Self::Real(value) if value.fract() == 0.0 && value.abs() <= 2f64.powi(53) => {
                Ok((value as i64).into())
            }
            Self::Real(value) => Err(PyTypeError::new_err(format!(
                "{value:?} is a float: give an int or a Fraction, or use dtype=float"
            ))),
            Self::Complex(value) => Err(not_real(value)),
        }
    }
}

pub fn not_real(value: Complex64) -> PyErr {
    PyTypeError::new_err(format!("{value} is complex, which needs dtype=complex"))
}

impl Crossing for Rationals {
    const HAS_DIGITS: bool = true;

    fn bytes_per_term(&self) -> usize {
        440
    }

    fn digit_bytes(value: &Rational) -> usize {
        numbers::digit_bytes(value)
    }

    fn element(&self, number: PyNumber) -> PyResult<Rational> {
        number.exact()
    }

    fn object<'py>(py: Python<'py>, value: &Rational) -> Object<'py> {
        numbers::rational(py, value)
    }

    fn sequence(py: Python, values: Vec<Rational>) -> Object {
        let list = PyList::empty(py);
        for value in values {
            list.append(numbers::rational(py, &value)?)?;
            py.check_signals()?;
        }
        Ok(list.into_any())
    }

    fn table(py: Python, values: Vec<Rational>, width: usize) -> Object {
        let rows = values.chunks(width).map(|row| Self::sequence(py, row.to_vec()));
        rows.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
    }
}

macro_rules! residues {
    ($ring:ty, $word:ty) => {
        impl Crossing for $ring {
            fn bytes_per_term(&self) -> usize {
                // The usual primes have transforms of their own, and other moduli need several.
                let modulus = self.characteristic();
                if modulus < 1 << 30 && modulus % (1 << 23) == 1 {
                    60
                } else {
                    36 * size_of::<$word>()
                }
            }

            #[inline]
            fn element(&self, number: PyNumber) -> PyResult<$word> {
                match number {
                    PyNumber::Unsigned(value) if u128::from(value) < self.characteristic() => {
                        Ok(value as $word)
                    }
                    PyNumber::Unsigned(value) => {
                        Ok((u128::from(value) % self.characteristic()) as $word)
                    }
                    PyNumber::Signed(value) => Ok(self.integer(value)),
                    _ => {
                        Ok(number.exact()?.modulo(self.characteristic()).map_err(exception)?
                            as $word)
                    }
                }
            }

            fn object<'py>(py: Python<'py>, value: &$word) -> Object<'py> {
                value.into_bound_py_any(py)
            }

            fn sequence(py: Python, values: Vec<$word>) -> Object {
                Ok(PyArray1::from_iter(py, values.into_iter().map(u64::from)).into_any())
            }
        }
    };
}

residues!(Mod32, u32);
residues!(Mod64, u64);

impl Crossing for Reals {
    fn bytes_per_term(&self) -> usize {
        200
    }

    fn shadow(&self) -> Option<Self> {
        Some(self.perturbed())
    }

    fn shadow_of(value: f64) -> f64 {
        // Rounding seldom leaves the last ten bits zero, and small whole numbers are meant exactly.
        let is_exact = value.to_bits().trailing_zeros() >= 10
            || value.fract() == 0.0 && value.abs() <= 2f64.powi(53);
        // A single step could be undone by the next rounding.
        if is_exact { value } else { value * (1.0 - 4.0 * f64::EPSILON) }
    }

    fn compared(value: &f64, shadow: &f64) -> (f64, f64) {
        (*value, *shadow)
    }

    #[inline]
    fn element(&self, number: PyNumber) -> PyResult<f64> {
        match number {
            PyNumber::Real(value) => Ok(value),
            PyNumber::Signed(value) => Ok(value as f64),
            PyNumber::Unsigned(value) => Ok(value as f64),
            PyNumber::Exact(value) => Some(value.to_f64())
                .filter(|value| value.is_finite())
                .ok_or_else(|| refusal(ErrorKind::NotInRing, "a number is too large for a float")),
            PyNumber::Complex(value) => Err(not_real(value)),
        }
    }

    fn object<'py>(py: Python<'py>, value: &f64) -> Object<'py> {
        value.into_bound_py_any(py)
    }

    fn sequence(py: Python, values: Vec<f64>) -> Object {
        Ok(PyArray1::from_vec(py, values).into_any())
    }
}

impl Crossing for Complexes {
    fn bytes_per_term(&self) -> usize {
        360
    }

    fn shadow(&self) -> Option<Self> {
        Some(self.perturbed())
    }

    fn shadow_of(value: Complex64) -> Complex64 {
        Complex64::new(Reals::shadow_of(value.re), Reals::shadow_of(value.im))
    }

    fn compared(value: &Complex64, shadow: &Complex64) -> (f64, f64) {
        (value.norm(), value.norm() + (value - shadow).norm())
    }

    #[inline]
    fn element(&self, number: PyNumber) -> PyResult<Complex64> {
        match number {
            PyNumber::Complex(value) => Ok(value),
            _ => Reals::new().element(number).map(Complex64::from),
        }
    }

    fn object<'py>(py: Python<'py>, value: &Complex64) -> Object<'py> {
        Ok(PyComplex::from_doubles(py, value.re, value.im).into_any())
    }

    fn sequence(py: Python, values: Vec<Complex64>) -> Object {
        Ok(PyArray1::from_vec(py, values).into_any())
    }
}
