//! Polynomials as coefficients, which cross to and from Python as lists.

use crate::errors::{exception, refusal};
use crate::numbers::PyNumber;
use crate::rings::{Choice, Crossing, Object};
use crate::system::{AnySystem, Memory};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyList;
use relaxis::ErrorKind;
use relaxis::ring::{Mod64, Polynomial, Polynomials, Rationals, Reals};

/// The most entries in a row.
const MAX_COLUMNS: usize = 1 << 24;

fn over<R: Crossing>(base: &R, columns: Option<usize>) -> Polynomials<R> {
    columns.into_iter().fold(Polynomials::new(base), Polynomials::truncated)
}

impl Choice {
    /// Makes a system over the polynomials, of which so many columns are kept.
    pub fn make_rows(self, columns: Option<usize>, memory: Memory) -> PyResult<Box<dyn AnySystem>> {
        match self {
            _ if columns.is_some_and(|count| !(1..=MAX_COLUMNS).contains(&count)) => {
                Err(refusal(ErrorKind::InvalidArgument, "columns must be from 1 to 2**24"))
            }
            Self::Exact => memory.system(over(&Rationals::new(), columns)),
            Self::Modulo(modulus) => {
                memory.system(over(&Mod64::new(modulus).map_err(exception)?, columns))
            }
            Self::Real => memory.system(over(&Reals::new(), columns)),
            Self::Complex => Err(refusal(ErrorKind::Unsupported, "rows are real, not complex")),
        }
    }
}

impl<R: Crossing<Elem: Default>> Crossing for Polynomials<R> {
    const HAS_DIGITS: bool = true;

    fn bytes_per_term(&self) -> usize {
        self.base().bytes_per_term()
    }

    fn digit_bytes(row: &Polynomial<R::Elem>) -> usize {
        size_of_val(row.coefficients())
            + row.coefficients().iter().map(R::digit_bytes).sum::<usize>()
    }

    fn element(&self, number: PyNumber) -> PyResult<Self::Elem> {
        Ok(self.polynomial([self.base().element(number)?]))
    }

    /// A list is a row.
    fn read_any(&self, value: &Bound<PyAny>) -> PyResult<Self::Elem> {
        match value.is_instance_of::<PyList>() {
            true => Ok(self.polynomial(self.base().read_all(value)?)),
            false => self.element(PyNumber::read(value)?),
        }
    }

    fn read_all(&self, values: &Bound<PyAny>) -> PyResult<Vec<Self::Elem>> {
        values.len()?;
        values.try_iter()?.map(|value| self.read_any(&value?)).collect()
    }

    fn object<'py>(py: Python<'py>, row: &Self::Elem) -> Object<'py> {
        let Ok(low) = usize::try_from(row.lowest()) else {
            return Err(refusal(ErrorKind::NotPowerSeries, "a row has a negative power of y"));
        };
        if row.has_overflowed() || low > MAX_COLUMNS {
            return Err(refusal(ErrorKind::Limit, "a row is too long: the limit is 2**24 columns"));
        }
        let mut entries =
            vec![R::Elem::default(); low.max(usize::from(row.coefficients().is_empty()))];
        entries.extend_from_slice(row.coefficients());
        entries
            .iter()
            .map(|entry| R::object(py, entry))
            .collect::<PyResult<Vec<_>>>()?
            .into_bound_py_any(py)
    }

    fn sequence(py: Python, rows: Vec<Self::Elem>) -> Object {
        rows.iter()
            .map(|row| Self::object(py, row))
            .collect::<PyResult<Vec<_>>>()?
            .into_bound_py_any(py)
    }

    fn shadow(&self) -> Option<Self> {
        Some(over(&self.base().shadow()?, self.columns()))
    }

    /// The entry that differs most from its shadow, for its size.
    fn compared(row: &Self::Elem, shadow: &Self::Elem) -> (f64, f64) {
        let zero = R::Elem::default();
        let beside = |power: i64| {
            usize::try_from(power - shadow.lowest()).ok().and_then(|k| shadow.coefficients().get(k))
        };
        let pairs = row
            .coefficients()
            .iter()
            .zip(row.lowest()..)
            .map(|(entry, power)| R::compared(entry, beside(power).unwrap_or(&zero)));
        let doubt = |(value, other): &(f64, f64)| {
            if *value == 0.0 { 0.0 } else { (1.0 - other / value).abs() }
        };
        pairs.max_by(|a, b| doubt(a).total_cmp(&doubt(b))).unwrap_or_default()
    }
}
